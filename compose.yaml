x-bot: &bot
  build: .
  image: holdem-bot
  # Always built here, and never fetched under this name.
  pull_policy: build
  read_only: true
  # The bundles' large tables are mapped from here.
  volumes: [/var/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  mem_limit: 2g
  # A variable without a value is passed on from the shell.
  environment:
    HOLDEM_API_KEY:
    HOLDEM_SECRET:
    HOLDEM_TIME_MS:
    HOLDEM_STYLE:
    HOLDEM_PROFILES:
    HOLDEM_TABLE:
    HOLDEM_ACPC_GAME:
    HOLDEM_ACPC_HAND_MS:
    HOLDEM_ACPC_MAX_HAND_MS:

services:
  server:
    <<: *bot
    ports: ["127.0.0.1:8000:8000"]
    restart: unless-stopped
    stop_grace_period: 30s

  # docker compose run --rm acpc HOST PORT
  acpc:
    <<: *bot
    profiles: [acpc]
    entrypoint: [python, -m, bot, acpc]
    healthcheck:
      disable: true
