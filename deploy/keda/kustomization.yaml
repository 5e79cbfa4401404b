# The base, with workers scaled on the depth of their queues. Needs KEDA, in the namespace keda.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
# KEDA reaches NATS by its full name, so change this and scalers.yaml together.
namespace: lightplan
resources:
  - ../k8s
  - scalers.yaml
patches:
  # Otherwise each apply would undo the scaling.
  - target: {kind: Deployment, name: lightplan-(solver|energy)}
    patch: |
      - {op: remove, path: /spec/replicas}
