# Skyband's docs/kubernetes.md explains these. values.schema.json checks them.

# The image that deploy/Dockerfile builds, under a name that your nodes can pull.
image: skyband
imagePullPolicy: IfNotPresent
imagePullSecrets: []

scenario:
  # A built-in scenario.
  name: paper-1
  # Or the text of your own, which then takes its place: --set-file scenario.file=mine.yaml
  file: ""
  # Overrides, as in ["slots=6000", "auction.mechanism=ladder"].
  set: []

# A seat for each operator of the scenario, by its name. `gamma: null` removes one.
# A seat takes image, command, args, probes, and the keys of `pods` below.
# With `external: true` it gets credentials and no pod, for an operator outside the cluster.
operators:
  alpha: {}
  beta: {}
  gamma: {}

# What every pod gets. The oracle, hapAc, gateway, dask and each seat may set any key anew.
pods:
  resources:
    # No limit on the processor: a throttled operator misses its deadline.
    requests: {cpu: 250m, memory: 384Mi}
  env: {}
  nodeSelector: {}
  affinity: {}
  tolerations: []
  # How long a pod waits for its lost node before it moves. Kubernetes' own default is 300.
  nodeLossSeconds: 20
  securityContext:
    runAsNonRoot: true
    runAsUser: 10001
    runAsGroup: 10001
    fsGroup: 10001
    fsGroupChangePolicy: OnRootMismatch
    seccompProfile: {type: RuntimeDefault}

oracle:
  # More flags for `skyband serve oracle`, as in ["--max-store-gb=40"].
  args: []
  storage:
    # A store of 20 GB pauses the run, unless --max-store-gb says otherwise.
    size: 25Gi
    # Empty for the cluster's default.
    className: ""
    # A claim of your own, in place of the chart's.
    existingClaim: ""

hapAc:
  # More flags for `skyband serve hap-ac`.
  args: []
  # How long a run waits for operators that are still starting, or whose image is being pulled.
  joinWaitSeconds: 300

gateway:
  service:
    type: ClusterIP
    nodePort: 0  # 0 lets the cluster choose
    annotations: {}
  # Who may reach it, as the peers of a network policy. `kubectl port-forward` needs none.
  allowFrom: []

# The oracle's and the HAP-AC's ports for external seats. They open only if there is such a seat.
external:
  type: NodePort
  oracleNodePort: 0
  hapAcNodePort: 0
  annotations: {}
  allowFrom: [{ipBlock: {cidr: 0.0.0.0/0}}]
  # More names and addresses for the servers' certificates. Skyband's operators need none.
  hosts: []

tls:
  enabled: true

networkPolicy:
  enabled: true

credentials:
  # Whether a job makes the Secrets that are missing. If not, you make them all.
  create: true

dask:
  enabled: false
  # deploy/Dockerfile, built with EXTRAS=study.
  image: skyband-study
  workers: 2
