apiVersion: 1
providers:
  - name: lotplan
    type: file
    options:
      path: /etc/grafana/dashboards
