apiVersion: v1
kind: Service
metadata:
  name: mpc-worker
spec:
  clusterIP: None
  # The coordinator calls a worker as soon as it has registered.
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: mpc-worker}
  ports:
    - {name: grpc, port: 7071}
    - {name: http, port: 7080}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: mpc-worker
spec:
  serviceName: mpc-worker
  replicas: 3
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app.kubernetes.io/name: mpc-worker}
  template:
    metadata:
      labels: {app.kubernetes.io/name: mpc-worker}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10070
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: mpc-worker}
      containers:
        - name: worker
          image: mpcmatch
          command: [mpc-worker]
          args:
            - --listen=0.0.0.0:7071
            - --http-listen=0.0.0.0:7080
            - --data-dir=/data
            - --advertise=$(POD_NAME).mpc-worker:7071
            - --threads=4
            # The rest of the container's memory is page cache for the blocks.
            - --memory-limit=4GiB
          env:
            - {name: MPC_COORDINATOR, value: "mpc-coordinator:7070"}
            - name: MPC_TOKEN
              valueFrom:
                secretKeyRef: {name: mpc-token, key: token}
            - name: POD_NAME
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
          ports:
            - {name: grpc, containerPort: 7071}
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
            requests: {cpu: "4", memory: 16Gi}
            limits: {cpu: "4", memory: 16Gi}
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
          requests: {storage: 200Gi}
---
# With two replicas of each block, one worker at a time may be away.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: mpc-worker
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: mpc-worker}
