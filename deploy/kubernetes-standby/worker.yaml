apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: mpc-worker
spec:
  template:
    spec:
      containers:
        - name: worker
          env:
            - name: MPC_COORDINATOR
              value: null
              valueFrom:
                configMapKeyRef: {name: mpc-standby, key: MPC_COORDINATOR}
