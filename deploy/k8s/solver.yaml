apiVersion: apps/v1
kind: Deployment
metadata:
  name: lightplan-solver
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: lightplan-solver}
  template:
    metadata:
      labels: {app.kubernetes.io/name: lightplan-solver}
    spec:
      containers:
        - name: lightplan
          args:
            - serve
            - solver
            - --tls-client-ca=/etc/lightplan/tls/ca.crt
          resources:
            requests: {cpu: "4", memory: 8Gi}
            limits: {cpu: "4", memory: 8Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: lightplan-solver
spec:
  # Headless, so that a gateway finds every replica and balances calls itself.
  clusterIP: None
  selector: {app.kubernetes.io/name: lightplan-solver}
  ports:
    - {name: grpc, port: 7070, appProtocol: grpc}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: lightplan-solver
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: lightplan-solver}
