{{- if .Values.credentials.create }}
{{- $name := include "skyband.name" . }}
{{- $it := dict "root" . "component" "credentials" "own" (dict) "usesApi" true }}
{{- /* Each folder that `skyband credentials` writes, and the Secret that it becomes. */}}
{{- $secrets := dict }}
{{- range list "authority" "oracle" "hap-ac" "gateway" }}
{{- $_ := set $secrets . (printf "%s-%s" $name .) }}
{{- end }}
{{- range $operator, $seat := .Values.operators }}
{{- if kindIs "map" $seat }}
{{- $_ := set $secrets (printf "operators/%s" $operator) (printf "%s-%s" $name (include "skyband.seat" $operator)) }}
{{- end }}
{{- end }}
{{- $order := dict
  "secrets" $secrets
  "hosts" .Values.external.hosts
  "scenario" (include "skyband.scenario" . | fromJsonArray)
  "labels" (include "skyband.selector" $it | fromYaml)
}}
{{- /* The job's account and rights are removed with it. The Secrets are not Helm's, so they stay. */}}
{{- $hook := dict "helm.sh/hook" "pre-install,pre-upgrade" "helm.sh/hook-delete-policy" "before-hook-creation,hook-succeeded" }}
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- include "skyband.metadata" $it | nindent 2 }}
  annotations: {{ toJson $hook }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  {{- include "skyband.metadata" $it | nindent 2 }}
  annotations: {{ toJson $hook }}
rules:
  - apiGroups: [""]
    resources: [secrets]
    verbs: [create]  # which Kubernetes cannot limit by name
  - apiGroups: [""]
    resources: [secrets]
    verbs: [get, update]
    resourceNames: {{ values $secrets | sortAlpha | toJson }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  {{- include "skyband.metadata" $it | nindent 2 }}
  annotations: {{ toJson $hook }}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: {{ $name }}-credentials}
subjects:
  - {kind: ServiceAccount, name: {{ $name }}-credentials, namespace: {{ quote .Release.Namespace }}}
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "skyband.metadata" $it | nindent 2 }}
  annotations: {{ toJson $hook }}
data:
  order.json: {{ toJson $order | toJson }}
  scenario.yaml: {{ toJson .Values.scenario.file }}
  prepare.py: |
    {{- .Files.Get "files/prepare.py" | nindent 4 }}
---
apiVersion: batch/v1
kind: Job
metadata:
  {{- include "skyband.metadata" $it | nindent 2 }}
  annotations: {{ merge (dict "helm.sh/hook-weight" "1" "helm.sh/hook-output-log-policy" "hook-failed") $hook | toJson }}
spec:
  backoffLimit: 0
  template:
    metadata:
      labels:
        {{- include "skyband.selector" $it | nindent 8 }}
    spec:
      {{- include "skyband.pod" $it | nindent 6 }}
      serviceAccountName: {{ $name }}-credentials
      restartPolicy: Never
      containers:
        - {{ include "skyband.container" $it | nindent 10 | trim }}
          command: [python, /scenario/prepare.py, /scenario/order.json]
          volumeMounts: [{name: order, mountPath: /scenario, readOnly: true}]
      volumes:
        - name: order
          configMap: {name: {{ $name }}-credentials}
{{- end }}
