{{/* The start of every name. It leaves room for the longest ending within 63 characters. */}}
{{- define "skyband.name" -}}
{{- $name := ternary .Release.Name (printf "%s-skyband" .Release.Name) (contains "skyband" .Release.Name) -}}
{{- if or (gt (len $name) 28) (not (regexMatch "^[a-z][a-z0-9-]*$" $name)) -}}
{{- $name = printf "skyband-%s" (sha256sum .Release.Name | trunc 10) -}}
{{- end -}}
{{- $name -}}
{{- end }}

{{/* An operator's part of a name. Scenarios allow names that Kubernetes does not. */}}
{{- define "skyband.seat" -}}
{{- if regexMatch "^[a-z0-9]([a-z0-9-]{0,22}[a-z0-9])?$" . -}}
operator-{{ . }}
{{- else -}}
operator-{{ sha256sum . | trunc 10 }}
{{- end -}}
{{- end }}

{{/* The names of the seats that are left to operators outside, with commas between. */}}
{{- define "skyband.externalSeats" -}}
{{- $names := list -}}
{{- range $name, $seat := .Values.operators -}}
{{- if and $seat $seat.external }}{{ $names = append $names $name }}{{ end -}}
{{- end -}}
{{- join "," $names -}}
{{- end }}

{{/*
The templates below take a dictionary: `root` is the chart's context, `component` the role, `id`
the end of its name if that differs, and `own` the values that override those of `pods`.
*/}}
{{- define "skyband.selector" -}}
app.kubernetes.io/name: skyband
app.kubernetes.io/instance: {{ .root.Release.Name | quote }}
{{- with .component }}
app.kubernetes.io/component: {{ . }}
{{- end }}
{{- with .seat }}
skyband/seat: {{ . }}
{{- end }}
{{- end }}

{{- define "skyband.metadata" -}}
name: {{ include "skyband.name" .root }}-{{ .id | default .component }}
namespace: {{ .root.Release.Namespace | quote }}
labels:
  {{- include "skyband.selector" . | nindent 2 }}
  app.kubernetes.io/managed-by: {{ .root.Release.Service }}
  helm.sh/chart: {{ .root.Chart.Name }}-{{ .root.Chart.Version }}
{{- end }}

{{/* What all pods share. */}}
{{- define "skyband.pod" -}}
{{- $pod := mergeOverwrite (deepCopy .root.Values.pods) (deepCopy .own) -}}
automountServiceAccountToken: {{ .usesApi | default false }}
{{- /* Or Kubernetes would set SKYBAND_* variables of its own. */}}
enableServiceLinks: false
terminationGracePeriodSeconds: 10
securityContext: {{ toJson $pod.securityContext }}
{{- with .root.Values.imagePullSecrets }}
imagePullSecrets: {{ toJson . }}
{{- end }}
{{- with $pod.nodeSelector }}
nodeSelector: {{ toJson . }}
{{- end }}
{{- with $pod.affinity }}
affinity: {{ toJson . }}
{{- end }}
tolerations:
  {{- range list "not-ready" "unreachable" }}
  - key: node.kubernetes.io/{{ . }}
    operator: Exists
    effect: NoExecute
    tolerationSeconds: {{ int $pod.nodeLossSeconds }}
  {{- end }}
  {{- range $pod.tolerations }}
  - {{ toJson . }}
  {{- end }}
{{- end }}

{{/* What all containers share. `env` holds the variables that the chart sets. */}}
{{- define "skyband.container" -}}
{{- $pod := mergeOverwrite (deepCopy .root.Values.pods) (deepCopy .own) -}}
name: {{ .component }}
image: {{ .own.image | default .root.Values.image | quote }}
imagePullPolicy: {{ .root.Values.imagePullPolicy }}
terminationMessagePolicy: FallbackToLogsOnError
resources: {{ toJson $pod.resources }}
{{- /* The root file system stays writable, since Numba reads only a cache that it can write to. */}}
securityContext:
  allowPrivilegeEscalation: false
  capabilities: {drop: [ALL]}
{{- with merge (dict) (.env | default dict) ($pod.env | default dict) }}
env:
  {{- range $name, $value := . }}
  - {name: {{ quote $name }}, value: {{ quote $value }}}
  {{- end }}
{{- end }}
{{- end }}

{{/* A pod's own Secret, and no other. */}}
{{- define "skyband.credentials" -}}
name: credentials
secret:
  secretName: {{ include "skyband.name" .root }}-{{ .id | default .component }}
  defaultMode: 288 {{- /* 0440 */}}
{{- end }}

{{/* The variables of the oracle, the HAP-AC and the gateway, and of operators, as JSON. */}}
{{- define "skyband.env" -}}
{{- $name := include "skyband.name" .root -}}
{{- $env := dict "SKYBAND_ORACLE" (printf "%s-oracle:50051" $name) "SKYBAND_HAP_AC" (printf "%s-hap-ac:50052" $name) "SKYBAND_HEALTH_FILE" "/tmp/healthy" -}}
{{- if .operator -}}
{{- $env = merge $env (dict "SKYBAND_OPERATOR" .operator "SKYBAND_TOKEN_FILE" "/run/skyband/token") -}}
{{- if .root.Values.tls.enabled }}{{ $_ := set $env "SKYBAND_TLS_DIR" "/run/skyband" }}{{ end -}}
{{- else -}}
{{- $_ := set $env "SKYBAND_CREDENTIALS" "/run/skyband" -}}
{{- if .root.Values.tls.enabled }}{{ $_ := set $env "SKYBAND_TLS" "1" }}{{ end -}}
{{- end -}}
{{- toJson $env -}}
{{- end }}

{{/* A probe of the file that a healthy service touches every 2 s. */}}
{{- define "skyband.beat" -}}
exec:
  command: [sh, -c, 'test -n "$(find "$SKYBAND_HEALTH_FILE" -newermt "30 seconds ago")"']
timeoutSeconds: 20
{{- end }}

{{/* Ten minutes are allowed, since a node with another kind of processor compiles the kernels. */}}
{{- define "skyband.liveness" -}}
livenessProbe:
  {{- include "skyband.beat" . | nindent 2 }}
  periodSeconds: 60
  failureThreshold: 10
{{- end }}

{{/* A server is ready once its port is open. A busy one must not be taken out of its Service. */}}
{{- define "skyband.readiness" -}}
readinessProbe:
  tcpSocket: {port: {{ . }}}
  periodSeconds: 2
  timeoutSeconds: 2
  failureThreshold: 15
{{- end }}

{{/* The scenario's name or file, and its overrides, as a list in JSON. */}}
{{- define "skyband.scenario" -}}
{{- $scenario := .Values.scenario -}}
{{- toJson (prepend $scenario.set (ternary "/scenario/scenario.yaml" $scenario.name (ne $scenario.file ""))) -}}
{{- end }}

{{/* A Deployment that never has an old and a new pod at once, down to its pod's spec. */}}
{{- define "skyband.deployment" -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "skyband.metadata" . | nindent 2 }}
spec:
  replicas: {{ hasKey . "replicas" | ternary .replicas 1 | int }}
  strategy: {type: Recreate}
  selector:
    matchLabels:
      {{- include "skyband.selector" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "skyband.selector" . | nindent 8 }}
      {{- with .annotations }}
      annotations: {{ toJson . }}
      {{- end }}
    spec:
      {{- include "skyband.pod" . | nindent 6 }}
{{- end }}

{{/* A Service with one `port`. `service` may give its type, nodePort and annotations. */}}
{{- define "skyband.service" -}}
{{- $service := .service | default dict -}}
{{- $type := $service.type | default "ClusterIP" -}}
apiVersion: v1
kind: Service
metadata:
  {{- include "skyband.metadata" . | nindent 2 }}
  {{- with $service.annotations }}
  annotations: {{ toJson . }}
  {{- end }}
spec:
  type: {{ $type }}
  selector:
    {{- include "skyband.selector" . | nindent 4 }}
  ports:
    - port: {{ .port }}
      {{- if and $service.nodePort (ne $type "ClusterIP") }}
      nodePort: {{ int $service.nodePort }}
      {{- end }}
{{- end }}
