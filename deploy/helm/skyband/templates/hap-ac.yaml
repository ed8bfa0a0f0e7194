{{- $it := dict "root" . "component" "hap-ac" "own" .Values.hapAc "port" 50052 }}
{{- $_ := set $it "env" (include "skyband.env" $it | fromJson) }}
{{- $_ := set $it "annotations" (dict "skyband/hosts" (join "," .Values.external.hosts)) }}
{{ include "skyband.deployment" $it }}
      containers:
        - {{ include "skyband.container" $it | nindent 10 | trim }}
          command: [skyband, serve, hap-ac]
          args:
            - --listen=0.0.0.0:50052
            - --join-wait-s={{ int .Values.hapAc.joinWaitSeconds }}
            {{- range .Values.hapAc.args }}
            - {{ quote . }}
            {{- end }}
          ports: [{name: grpc, containerPort: 50052}]
          {{- include "skyband.readiness" 50052 | nindent 10 }}
          {{- include "skyband.liveness" . | nindent 10 }}
          volumeMounts: [{name: credentials, mountPath: /run/skyband, readOnly: true}]
      volumes:
        - {{ include "skyband.credentials" $it | nindent 10 | trim }}
---
{{ include "skyband.service" $it }}
