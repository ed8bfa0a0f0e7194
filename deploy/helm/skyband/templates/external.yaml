{{- with include "skyband.externalSeats" . }}
{{- if not $.Values.tls.enabled }}
{{- fail (printf "the seat of %s is external, so its token would cross the network in the clear: leave tls.enabled on" .) }}
{{- end }}
{{- $external := $.Values.external }}
{{- $shared := pick $external "type" "annotations" }}
{{ include "skyband.service" (dict "root" $ "component" "oracle" "id" "oracle-external" "port" 50051 "service" (merge (dict "nodePort" $external.oracleNodePort) $shared)) }}
---
{{ include "skyband.service" (dict "root" $ "component" "hap-ac" "id" "hap-ac-external" "port" 50052 "service" (merge (dict "nodePort" $external.hapAcNodePort) $shared)) }}
{{- end }}
