apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: lotplan
  labels: {app.kubernetes.io/name: lotplan}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: lotplan}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
  behavior:
    # Removing a pod cuts its solves short, so wait out the longest that may be running.
    scaleDown: {stabilizationWindowSeconds: 900}
