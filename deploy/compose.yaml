# One machine: the service with all its roles, PostgreSQL and RabbitMQ. docs/deployment.md has the steps.
name: aggregator

services:
  aggregator:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    image: aggregator:1.0.0
    environment:
      AGGREGATOR_Database: Host=postgres;Database=aggregator;Username=aggregator;Password=${DATABASE_PASSWORD:?set it in deploy/.env}
      AGGREGATOR_Broker: amqp://aggregator:${BROKER_PASSWORD:?set it in deploy/.env}@rabbitmq
    ports:
      - '127.0.0.1:8080:8080'
    depends_on:
      postgres:
        condition: service_healthy
      rabbitmq:
        condition: service_started
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    stop_grace_period: 35s
    restart: unless-stopped

  postgres:
    image: postgres:18
    environment:
      POSTGRES_USER: aggregator
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?set it in deploy/.env}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      # Over TCP, because the server that first sets the database up answers on the socket only.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, aggregator]
      interval: 5s
      retries: 12
    restart: unless-stopped

  rabbitmq:
    image: rabbitmq:4.2
    # The broker files its queues under its host name.
    hostname: rabbitmq
    environment:
      RABBITMQ_DEFAULT_USER: aggregator
      RABBITMQ_DEFAULT_PASS: ${BROKER_PASSWORD:?set it in deploy/.env}
    ports:
      - '127.0.0.1:5672:5672'
    volumes:
      - rabbitmq:/var/lib/rabbitmq
      - ./rabbitmq/add-user:/usr/local/bin/add-user:ro
    restart: unless-stopped

volumes:
  postgres:
  rabbitmq:
