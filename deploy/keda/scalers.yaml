apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: lightplan-solver
spec:
  scaleTargetRef: {name: lightplan-solver}
  # Direct calls need a replica even when the queue is empty.
  minReplicaCount: 1
  maxReplicaCount: 20
  triggers:
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: lightplan-nats.lightplan.svc:8222
        account: $G
        stream: LIGHTPLAN_TASKS
        consumer: solver
        lagThreshold: "4" # tasks for each replica: one a core
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: lightplan-energy
spec:
  scaleTargetRef: {name: lightplan-energy}
  # Direct calls need a replica even when the queue is empty.
  minReplicaCount: 1
  maxReplicaCount: 10
  triggers:
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: lightplan-nats.lightplan.svc:8222
        account: $G
        stream: LIGHTPLAN_TASKS
        consumer: energy
        lagThreshold: "2" # tasks for each replica: one a core
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: lightplan-keda
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: lightplan-nats}
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: keda}
      ports: [{port: 8222}]
