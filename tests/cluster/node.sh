#!/usr/bin/env bash
# Turn this container into a Kubernetes node. The first is the control plane too.
# Usage: node.sh NUMBER ADDRESS...   /cluster holds this run's credentials, and /tools the programs.
set -euo pipefail
number=$1 addresses=("${@:2}")
control=${addresses[0]}

start() {
  "$@" >"/var/log/$1.log" 2>&1 &
}

mount --make-rshared /
mount -o remount,rw /sys/fs/cgroup
for tree in $(findmnt --noheadings --list --output TARGET --types cgroup,cgroup2); do
  mount -o remount,bind,rw "$tree"
done
mount --bind /proc/sys/net /proc/sys/net # these belong to the container's own network
mount -o remount,bind,rw /proc/sys/net
ln -sf /dev/null /dev/kmsg
# kubelet insists on three of the host's settings. It is shown files, and the host stays as it is.
for setting in vm/overcommit_memory=1 kernel/panic=10 kernel/panic_on_oops=1; do
  file=$(mktemp)
  echo "${setting#*=}" >"$file"
  mount --bind "$file" "/proc/sys/${setting%=*}"
done

for other in "${!addresses[@]}"; do
  ((other + 1 == number)) || ip route add "10.244.$((other + 1)).0/24" via "${addresses[other]}"
done
mkdir -p /etc/cni/net.d
cat >/etc/cni/net.d/pods.conflist <<END
{"cniVersion": "1.0.0", "name": "pods", "plugins": [{
  "type": "bridge", "bridge": "pods", "isDefaultGateway": true,
  "ipam": {"type": "host-local", "subnet": "10.244.$number.0/24"}}]}
END

cat >/etc/containerd.toml <<END
version = 2
[plugins."io.containerd.grpc.v1.cri"]
sandbox_image = "skyband-pause:latest"
restrict_oom_score_adj = true
disable_apparmor = true
disable_hugetlb_controller = true
cni.bin_dir = "/tools/lib/cni"
END
start containerd --config /etc/containerd.toml

if ((number == 1)); then
  start etcd --data-dir /var/lib/etcd --unsafe-no-fsync
  start kube-apiserver --etcd-servers http://127.0.0.1:2379 --advertise-address "$control" \
    --cert-dir /var/lib/api --service-cluster-ip-range 10.96.0.0/16 \
    --token-auth-file /cluster/tokens.csv --anonymous-auth=false --authorization-mode RBAC \
    --service-account-issuer https://kubernetes.default.svc \
    --service-account-key-file /cluster/cert.pem \
    --service-account-signing-key-file /cluster/key.pem \
    --kubelet-client-certificate /cluster/cert.pem --kubelet-client-key /cluster/key.pem \
    --kubelet-preferred-address-types InternalIP
fi
until kubectl get --raw /readyz >/dev/null 2>&1; do sleep 2; done
if ((number == 1)); then
  start kube-controller-manager --kubeconfig "$KUBECONFIG" --leader-elect=false --secure-port 0 \
    --service-account-private-key-file /cluster/key.pem --root-ca-file /var/lib/api/apiserver.crt
  start kube-scheduler --kubeconfig "$KUBECONFIG" --leader-elect=false --secure-port 0
  cat >/etc/Corefile <<END
. {
  bind $control
  kubernetes cluster.local {
    kubeconfig $KUBECONFIG
  }
}
END
  start coredns -conf /etc/Corefile
fi

cat >/etc/kubelet.yaml <<END
apiVersion: kubelet.config.k8s.io/v1beta1
kind: KubeletConfiguration
authentication:
  anonymous: {enabled: false}
  webhook: {enabled: false}
  x509: {clientCAFile: /cluster/ca.pem}
authorization: {mode: AlwaysAllow}
cgroupDriver: cgroupfs
clusterDNS: [$control]
clusterDomain: cluster.local
resolvConf: ""
evictionHard: {memory.available: 100Mi}
failSwapOn: false
featureGates: {KubeletInUserNamespace: true}
imageGCHighThresholdPercent: 100
END
start kubelet --config /etc/kubelet.yaml --kubeconfig "$KUBECONFIG"
start kube-proxy --kubeconfig "$KUBECONFIG" --cluster-cidr 10.244.0.0/16 --conntrack-max-per-core 0 \
  --conntrack-tcp-timeout-established 0 --conntrack-tcp-timeout-close-wait 0
wait
