# Two coordinators, of which one stands by, and a PostgreSQL for their catalog.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../kubernetes, postgres.yaml]
patches:
  - path: coordinator.yaml
  - path: worker.yaml

# To use a PostgreSQL that you already run, name it here and leave out postgres.yaml.
configMapGenerator:
  - name: mpc-standby
    literals:
      - MPC_CATALOG=postgresql://mpc@mpc-postgres/mpc
      - MPC_COORDINATOR=mpc-coordinator-0.mpc-coordinator:7070,mpc-coordinator-1.mpc-coordinator:7070

# Make its file first: printf %s "$(openssl rand -hex 32)" > password
secretGenerator:
  - name: mpc-postgres
    files: [password]
