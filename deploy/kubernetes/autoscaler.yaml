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
    # Keeps the pods through a lull in the nightly window. It does not protect a running solve, as the pod
    # that goes may be a busy one: its grace period does.
    scaleDown: {stabilizationWindowSeconds: 900}
