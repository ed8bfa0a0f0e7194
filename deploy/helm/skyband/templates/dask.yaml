{{- if .Values.dask.enabled }}
{{- $scheduler := dict "root" . "component" "dask-scheduler" "own" .Values.dask "port" 8786 }}
{{- $worker := dict "root" . "component" "dask-worker" "own" .Values.dask "replicas" .Values.dask.workers }}
{{- /* One thread each, since a drop holds Python's lock. Kubernetes restarts one that dies. */}}
{{- $address := printf "tcp://%s-dask-scheduler:8786" (include "skyband.name" .) }}
{{- $_ := set $worker "args" (list "worker" $address "--nthreads=1" "--no-nanny" "--memory-limit=0") }}
{{- $_ := set $scheduler "args" (list "scheduler" "--port=8786") }}
{{- range list $scheduler $worker }}
---
{{ include "skyband.deployment" . }}
      containers:
        - {{ include "skyband.container" . | nindent 10 | trim }}
          command: [dask]
          args: {{ concat .args (list "--no-dashboard" "--dashboard-address=:8787") | toJson }}
          {{- include "skyband.readiness" 8787 | nindent 10 }}
          livenessProbe:
            tcpSocket: {port: 8787}
            periodSeconds: 60
            timeoutSeconds: 20
            failureThreshold: 10
{{- end }}
---
{{ include "skyband.service" $scheduler }}
{{- end }}
