apiVersion: v1
kind: Service
metadata:
  name: mpc-coordinator
spec:
  selector: {app.kubernetes.io/name: mpc-coordinator}
  ports:
    - {name: grpc, port: 7070}
    - {name: http, port: 7080}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: mpc-coordinator
spec:
  serviceName: mpc-coordinator
  replicas: 1  # More need a catalog that they can share, as in ../kubernetes-standby.
  selector:
    matchLabels: {app.kubernetes.io/name: mpc-coordinator}
  template:
    metadata:
      labels: {app.kubernetes.io/name: mpc-coordinator}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10070
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: coordinator
          image: mpcmatch
          command: [mpc-coordinator]
          args:
            - --listen=0.0.0.0:7070
            - --http-listen=0.0.0.0:7080
            - --data-dir=/data
          env:
            - name: MPC_TOKEN
              valueFrom:
                secretKeyRef: {name: mpc-token, key: token}
          ports:
            - {name: grpc, containerPort: 7070}
            - {name: http, containerPort: 7080}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 150
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {cpu: "2", memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
