# shellcheck shell=sh
# Three hosts on a switch, made of namespaces. The caller is "head", and must have network, mount
# and host-name namespaces of its own, so that nothing here touches or reaches the real network.

# $1 is a directory for the hosts' files.
make_hosts() {
    mount -t tmpfs none /run
    ip link set lo up
    ip link add name switch type bridge
    ip address add 10.99.0.1/24 dev switch
    ip link set switch up
    hostname head
    printf '%s\n' "127.0.0.1 localhost" "10.99.0.1 head" "10.99.0.2 left" "10.99.0.3 right" >"$1/hosts"
    # As on Debian, the head knows its own name as a loopback address.
    sed 's/10.99.0.1 head/127.0.1.1 head/' "$1/hosts" >"$1/own-hosts"
    mount --bind "$1/own-hosts" /etc/hosts
    export HOSTS_FILE="$1/hosts"
    add_host left 10.99.0.2
    add_host right 10.99.0.3
}

add_host() {
    ip netns add "$1"
    ip link add name "to-$1" type veth peer name eth0 netns "$1"
    ip link set "to-$1" master switch up
    ip -netns "$1" address add "$2/24" dev eth0
    ip -netns "$1" link set eth0 up
    ip -netns "$1" link set lo up
}

bytes_sent_by() {
    ip netns exec "$1" cat /sys/class/net/eth0/statistics/tx_bytes
}
