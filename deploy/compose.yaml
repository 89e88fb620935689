# Two replicas behind nginx, with Prometheus and Grafana. See docs/deployment.md.
name: lotplan

x-replica: &replica
  build: ..
  restart: unless-stopped
  environment:
    LOTPLAN_API_KEYS: ${LOTPLAN_API_KEYS:?set it to name:key}
    LOTPLAN_GRACE_SECONDS: "600" # the longest time limit, so that stopping cuts no solve short
    LOTPLAN_SOLVER_MEMORY_MB: "1280" # two slots of two solvers, and the server, within mem_limit
  read_only: true
  tmpfs: ["/tmp:mode=1777,size=256m"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  cpus: 2
  mem_limit: 9g
  stop_grace_period: 640s # an idle replica only drains

services:
  # Fixed addresses, since nginx looks them up only when it starts.
  lotplan-1:
    <<: *replica
    networks: {default: {ipv4_address: "${LOTPLAN_NETWORK:-172.30.87}.11"}}
  lotplan-2:
    <<: *replica
    networks: {default: {ipv4_address: "${LOTPLAN_NETWORK:-172.30.87}.12"}}

  nginx:
    image: nginx:1.28-alpine
    restart: unless-stopped
    ports: ["${LOTPLAN_PUBLISH:-127.0.0.1:8000}:8080"]
    volumes: ["./nginx/lotplan.conf:/etc/nginx/conf.d/default.conf:ro"]
    depends_on:
      lotplan-1: {condition: service_healthy}
      lotplan-2: {condition: service_healthy}

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]

  grafana:
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it to a password for the user admin}
    volumes:
      - ./grafana/provisioning:/etc/grafana/provisioning:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana

networks:
  default:
    ipam:
      config:
        - subnet: ${LOTPLAN_NETWORK:-172.30.87}.0/24
          ip_range: ${LOTPLAN_NETWORK:-172.30.87}.128/25

volumes:
  prometheus:
  grafana:
