# An example: submits sweep.yaml to a running deployment, and ends when the job does.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - job.yaml
configMapGenerator:
  - name: lightplan-sweep
    files: [sweep.yaml]
