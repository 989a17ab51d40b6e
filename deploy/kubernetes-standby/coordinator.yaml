# Without an address of its own, the service gives each coordinator a name.
apiVersion: v1
kind: Service
metadata:
  name: mpc-coordinator
spec:
  clusterIP: None
  publishNotReadyAddresses: true
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: mpc-coordinator
spec:
  replicas: 2
  podManagementPolicy: Parallel
  template:
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: mpc-coordinator}
      containers:
        - name: coordinator
          envFrom:
            - configMapRef: {name: mpc-standby}
          env:
            - name: PGPASSWORD
              valueFrom:
                secretKeyRef: {name: mpc-postgres, key: password}
