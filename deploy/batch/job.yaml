apiVersion: batch/v1
kind: Job
metadata:
  name: lightplan-sweep
spec:
  backoffLimit: 6
  template:
    metadata:
      labels: {app.kubernetes.io/name: lightplan-sweep, app.kubernetes.io/part-of: lightplan}
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: lightplan
          image: lightplan
          imagePullPolicy: IfNotPresent
          args:
            - jobs
            - submit
            - /etc/lightplan/job/sweep.yaml
            - --wait
            # A pod that replaces this one waits for the same job, and submits no other.
            - --request-id=$(JOB_UID)
            - --server=lightplan-gateway:7070
            - --tls-ca=/etc/lightplan/tls/ca.crt
          env:
            - name: JOB_UID
              valueFrom:
                fieldRef: {fieldPath: "metadata.labels['batch.kubernetes.io/controller-uid']"}
            - name: LIGHTPLAN_TOKEN
              valueFrom:
                secretKeyRef: {name: lightplan-token, key: token}
          resources:
            requests: {cpu: 50m, memory: 256Mi}
            limits: {memory: 256Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: job, mountPath: /etc/lightplan/job, readOnly: true}
            - {name: tls, mountPath: /etc/lightplan/tls, readOnly: true}
      volumes:
        - name: job
          configMap: {name: lightplan-sweep}
        - name: tls
          secret:
            secretName: lightplan-tls
            items: [{key: ca.crt, path: ca.crt}]
