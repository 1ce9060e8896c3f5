# Sets POSTGRES_URL and MYSQL_URL. Unless they are given, they name local servers, which are installed and started if need be.
# It installs Chromium too, if there is none.

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }
install_package() { as_root apt-get update -qq && as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$1"; }

wait_for() {
  for _ in $(seq 60); do "$@" >/dev/null 2>&1 && return; sleep 0.5; done
  echo "A database server did not come up: $* keeps failing." >&2
  return 1
}

# Servers of this run's own live in a folder that is gone afterwards.
scratch=$(mktemp -d)
chmod 755 "$scratch"
stops=()
trap 'for stop in "${stops[@]}"; do $stop >/dev/null 2>&1 || true; done; rm -rf "$scratch"' EXIT
free_port() { node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(String(s.address().port)); s.close(); })'; }

start_postgres() {
  compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || install_package postgresql
  local bin port owner=()
  bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -1)
  port=$(free_port)
  mkdir "$scratch/pg"
  # PostgreSQL refuses to run as root.
  if [ "$(id -u)" = 0 ]; then chown postgres "$scratch/pg"; owner=(runuser -u postgres --); fi
  (
    cd "$scratch"
    "${owner[@]}" "$bin/initdb" -D pg -U root -A trust -E UTF8 --no-locale >/dev/null
    "${owner[@]}" "$bin/pg_ctl" -D "$scratch/pg" -l pg/log -w -o "-p $port -k $scratch/pg -h 127.0.0.1" start >/dev/null
  )
  stops+=("${owner[*]} $bin/pg_ctl -D $scratch/pg -m immediate stop")
  POSTGRES_URL="postgres://root@127.0.0.1:$port/postgres"
}

start_mariadb() {
  [ -x /usr/sbin/mariadbd ] || install_package mariadb-server
  local port own=(--no-defaults --user="$(id -un)" --datadir="$scratch/mariadb")
  port=$(free_port)
  mariadb-install-db "${own[@]}" --auth-root-authentication-method=normal >/dev/null
  /usr/sbin/mariadbd "${own[@]}" --bind-address=127.0.0.1 --port="$port" --socket="$scratch/mariadb/socket" \
    --character-set-server=utf8mb4 >"$scratch/mariadb.log" 2>&1 &
  stops+=("kill -9 $!")
  wait_for mariadb --no-defaults -h 127.0.0.1 -P "$port" -u root -e 'create database if not exists test'
  MYSQL_URL="mysql://root@127.0.0.1:$port/test"
}

if [ -z "${POSTGRES_URL:-}" ]; then
  POSTGRES_URL=postgres://root@127.0.0.1/test
  psql -w "$POSTGRES_URL" -c 'select 1' >/dev/null 2>&1 || start_postgres
fi
if [ -z "${MYSQL_URL:-}" ]; then
  MYSQL_URL=mysql://root@127.0.0.1/test
  mariadb --no-defaults -h 127.0.0.1 -u root test -e 'select 1' >/dev/null 2>&1 || start_mariadb
fi
[ -n "${CHROMIUM:-}" ] || command -v chromium google-chrome >/dev/null || install_package chromium
export POSTGRES_URL MYSQL_URL REQUIRE_SERVERS=1
