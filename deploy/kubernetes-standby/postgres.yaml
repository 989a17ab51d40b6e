# One server, so the cluster pauses while it is down. A replicated PostgreSQL removes that pause.
apiVersion: v1
kind: Service
metadata:
  name: mpc-postgres
spec:
  selector: {app.kubernetes.io/name: mpc-postgres}
  ports:
    - {name: postgres, port: 5432}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: mpc-postgres
spec:
  serviceName: mpc-postgres
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: mpc-postgres}
  template:
    metadata:
      labels: {app.kubernetes.io/name: mpc-postgres}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999  # The image's user "postgres".
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: postgres
          image: postgres:15
          env:
            - {name: POSTGRES_USER, value: mpc}
            - {name: PGDATA, value: /data/catalog}
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef: {name: mpc-postgres, key: password}
          ports:
            - {name: postgres, containerPort: 5432}
          readinessProbe:
            exec: {command: [pg_isready, --host=127.0.0.1, --username=mpc]}
            periodSeconds: 2
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {memory: 512Mi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
