{{- range $name, $seat := .Values.operators }}
{{- if and (kindIs "map" $seat) (not $seat.external) }}
{{- $id := include "skyband.seat" $name }}
{{- $it := dict "root" $ "component" "operator" "id" $id "seat" $id "operator" $name "own" $seat }}
{{- $_ := set $it "env" (include "skyband.env" $it | fromJson) }}
{{- $probes := $seat.probes | default (empty $seat.image | ternary "both" "readiness") }}
---
{{ include "skyband.deployment" $it }}
      containers:
        - {{ include "skyband.container" $it | nindent 10 | trim }}
          {{- if $seat.command }}
          command: {{ toJson $seat.command }}
          {{- else if not $seat.image }}
          command: [skyband, serve, operator]
          {{- end }}
          {{- with $seat.args }}
          args: {{ toJson . }}
          {{- end }}
          {{- if ne $probes "none" }}
          # An operator touches its file only while it holds its seat.
          readinessProbe:
            {{- include "skyband.beat" $ | nindent 12 }}
            periodSeconds: 15
          {{- end }}
          {{- if eq $probes "both" }}
          {{- include "skyband.liveness" $ | nindent 10 }}
          {{- end }}
          volumeMounts: [{name: credentials, mountPath: /run/skyband, readOnly: true}]
      volumes:
        - {{ include "skyband.credentials" $it | nindent 10 | trim }}
{{- end }}
{{- end }}
