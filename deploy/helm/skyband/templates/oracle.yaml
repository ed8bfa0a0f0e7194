{{- $it := dict "root" . "component" "oracle" "own" .Values.oracle "port" 50051 }}
{{- $_ := set $it "env" (set (include "skyband.env" $it | fromJson) "SKYBAND_DATA" "/data") }}
{{- $name := include "skyband.name" . }}
{{- $storage := .Values.oracle.storage }}
{{- $scenario := include "skyband.scenario" . | fromJsonArray }}
# A StatefulSet starts a pod only once the last one is known to be gone. A Deployment does not wait.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  {{- include "skyband.metadata" $it | nindent 2 }}
spec:
  replicas: 1
  serviceName: {{ $name }}-oracle
  # Or an upgrade could not replace a pod that never became ready.
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      {{- include "skyband.selector" $it | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "skyband.selector" $it | nindent 8 }}
      annotations:
        skyband/scenario: {{ sha256sum .Values.scenario.file | quote }}
        skyband/hosts: {{ join "," .Values.external.hosts | quote }}
    spec:
      {{- include "skyband.pod" $it | nindent 6 }}
      containers:
        - {{ include "skyband.container" $it | nindent 10 | trim }}
          command: [skyband, serve, oracle]
          args:
            - --listen=0.0.0.0:50051
            - --scenario={{ first $scenario }}
            {{- range rest $scenario }}
            - {{ printf "--set=%s" . | quote }}
            {{- end }}
            {{- range .Values.oracle.args }}
            - {{ quote . }}
            {{- end }}
          ports: [{name: grpc, containerPort: 50051}]
          {{- include "skyband.readiness" 50051 | nindent 10 }}
          {{- include "skyband.liveness" . | nindent 10 }}
          volumeMounts:
            - {name: runs, mountPath: /data}
            - {name: credentials, mountPath: /run/skyband, readOnly: true}
            {{- if .Values.scenario.file }}
            - {name: scenario, mountPath: /scenario, readOnly: true}
            {{- end }}
      volumes:
        - name: runs
          persistentVolumeClaim:
            claimName: {{ $storage.existingClaim | default (printf "%s-runs" $name) | quote }}
        - {{ include "skyband.credentials" $it | nindent 10 | trim }}
        {{- if .Values.scenario.file }}
        - name: scenario
          configMap: {name: {{ $name }}-scenario}
        {{- end }}
---
{{ include "skyband.service" $it }}
{{- if not $storage.existingClaim }}
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  {{- include "skyband.metadata" (dict "root" . "component" "oracle" "id" "runs") | nindent 2 }}
  annotations:
    helm.sh/resource-policy: keep
spec:
  accessModes: [ReadWriteOnce]
  {{- with $storage.className }}
  storageClassName: {{ quote . }}
  {{- end }}
  resources:
    requests: {storage: {{ quote $storage.size }}}
{{- end }}
{{- with .Values.scenario.file }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "skyband.metadata" (dict "root" $ "component" "oracle" "id" "scenario") | nindent 2 }}
data:
  scenario.yaml: {{ toJson . }}
{{- end }}
