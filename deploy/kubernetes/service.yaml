apiVersion: v1
kind: Service
metadata:
  name: lotplan
  labels: {app.kubernetes.io/name: lotplan}
spec:
  selector: {app.kubernetes.io/name: lotplan}
  ports:
    - {name: http, port: 80, targetPort: http}
