{{- if .Values.networkPolicy.enabled }}
{{- /* Who calls whom, and on which port if only on one. Nothing else is let through, but for DNS. */}}
{{- $calls := list
  (dict "from" "operator" "to" "oracle" "port" 50051)
  (dict "from" "operator" "to" "hap-ac" "port" 50052)
  (dict "from" "hap-ac" "to" "oracle" "port" 50051)
  (dict "from" "gateway" "to" "oracle" "port" 50051)
  (dict "from" "gateway" "to" "hap-ac" "port" 50052)
}}
{{- $components := list "oracle" "hap-ac" "gateway" "operator" }}
{{- if .Values.dask.enabled }}
{{- $calls = concat $calls (list
  (dict "from" "dask-worker" "to" "dask-scheduler" "port" 8786)
  (dict "from" "dask-worker" "to" "dask-worker")
  (dict "from" "dask-scheduler" "to" "dask-worker")
) }}
{{- $components = concat $components (list "dask-scheduler" "dask-worker") }}
{{- end }}
{{- $outsiders := dict "gateway" (dict "from" .Values.gateway.allowFrom "port" 8000) }}
{{- if include "skyband.externalSeats" . }}
{{- $_ := set $outsiders "oracle" (dict "from" .Values.external.allowFrom "port" 50051) }}
{{- $_ := set $outsiders "hap-ac" (dict "from" .Values.external.allowFrom "port" 50052) }}
{{- end }}

{{- range $component := $components }}
{{- $ingress := list }}
{{- $egress := list (dict "ports" (list (dict "port" 53 "protocol" "UDP") (dict "port" 53 "protocol" "TCP"))) }}
{{- range $call := $calls }}
{{- $ports := empty $call.port | ternary (dict) (dict "ports" (list (dict "port" $call.port))) }}
{{- if eq $call.to $component }}
{{- $labels := include "skyband.selector" (dict "root" $ "component" $call.from) | fromYaml }}
{{- $ingress = append $ingress (set (deepCopy $ports) "from" (list (dict "podSelector" (dict "matchLabels" $labels)))) }}
{{- end }}
{{- if eq $call.from $component }}
{{- $labels := include "skyband.selector" (dict "root" $ "component" $call.to) | fromYaml }}
{{- $egress = append $egress (set (deepCopy $ports) "to" (list (dict "podSelector" (dict "matchLabels" $labels)))) }}
{{- end }}
{{- end }}
{{- with get $outsiders $component }}
{{- /* A rule with no peers would admit everyone. */}}
{{- if .from }}
{{- $ingress = append $ingress (dict "from" .from "ports" (list (dict "port" .port))) }}
{{- end }}
{{- end }}
{{- $it := dict "root" $ "component" $component }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "skyband.metadata" $it | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "skyband.selector" $it | nindent 6 }}
  policyTypes: [Ingress, Egress]
  {{- with $ingress }}
  ingress:
    {{- toYaml . | nindent 4 }}
  {{- end }}
  egress:
    {{- toYaml $egress | nindent 4 }}
{{- end }}
{{- end }}
