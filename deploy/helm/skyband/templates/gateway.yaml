{{- $own := .Values.gateway }}
{{- if and .Values.networkPolicy.enabled (ne $own.service.type "ClusterIP") (not $own.allowFrom) }}
{{- fail "gateway.service.type opens the gateway, but its network policy admits nobody: name your users in gateway.allowFrom" }}
{{- end }}
{{- $it := dict "root" . "component" "gateway" "own" $own "port" 8000 "service" $own.service }}
{{- $_ := set $it "env" (include "skyband.env" $it | fromJson) }}
{{ include "skyband.deployment" $it }}
      containers:
        - {{ include "skyband.container" $it | nindent 10 | trim }}
          command: [skyband, serve, gateway]
          args: ["--listen=0.0.0.0:8000"]
          ports: [{name: http, containerPort: 8000}]
          # Not /readyz, or the dashboard would vanish whenever an operator is missing.
          readinessProbe:
            httpGet: {path: /healthz, port: 8000}
            periodSeconds: 5
            timeoutSeconds: 5
            failureThreshold: 12
          {{- include "skyband.liveness" . | nindent 10 }}
          volumeMounts: [{name: credentials, mountPath: /run/skyband, readOnly: true}]
      volumes:
        - {{ include "skyband.credentials" $it | nindent 10 | trim }}
---
{{ include "skyband.service" $it }}
