apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [coordinator.yaml, worker.yaml]

# Name the image that you built from the Dockerfile and pushed.
images:
  - {name: mpcmatch, newName: mpcmatch, newTag: latest}

# The token Secret. Make its file first: printf %s "$(openssl rand -hex 32)" > token
secretGenerator:
  - name: mpc-token
    files: [token]
