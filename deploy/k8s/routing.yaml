apiVersion: apps/v1
kind: Deployment
metadata:
  name: lightplan-routing
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: lightplan-routing}
  template:
    metadata:
      labels: {app.kubernetes.io/name: lightplan-routing}
    spec:
      containers:
        - name: lightplan
          args:
            - serve
            - routing
            - --tls-client-ca=/etc/lightplan/tls/ca.crt
          resources:
            requests: {cpu: "500m", memory: 2Gi}
            limits: {cpu: "2", memory: 2Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: lightplan-routing
spec:
  # Headless, so that a gateway finds every replica and balances calls itself.
  clusterIP: None
  selector: {app.kubernetes.io/name: lightplan-routing}
  ports:
    - {name: grpc, port: 7070, appProtocol: grpc}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: lightplan-routing
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: lightplan-routing}
