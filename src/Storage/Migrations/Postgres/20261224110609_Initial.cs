using System;
using Microsoft.EntityFrameworkCore.Migrations;
using Npgsql.EntityFrameworkCore.PostgreSQL.Metadata;

#nullable disable

#pragma warning disable CA1814 // Prefer jagged arrays over multidimensional

namespace Aggregator.Storage.Migrations.Postgres
{
    /// <inheritdoc />
    internal partial class Initial : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.CreateTable(
                name: "access_keys",
                columns: table => new
                {
                    id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    hash = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    role = table.Column<string>(type: "text", nullable: false),
                    charger_id = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    created_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    revoked_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_access_keys", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "alerts",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    kind = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    raised_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    detail = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    feeder_id = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    session_id = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    is_published = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_alerts", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "bids",
                columns: table => new
                {
                    zone = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    kind = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    revision = table.Column<long>(type: "bigint", nullable: false),
                    delivery_day = table.Column<DateOnly>(type: "date", nullable: true),
                    built_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    json = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    is_published = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_bids", x => new { x.zone, x.kind });
                });

            migrationBuilder.CreateTable(
                name: "chargers",
                columns: table => new
                {
                    charger_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    feeder_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    max_power = table.Column<long>(type: "bigint", nullable: false),
                    phases = table.Column<int>(type: "integer", nullable: true),
                    fallback = table.Column<long>(type: "bigint", nullable: false),
                    occurred_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    revision = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_chargers", x => x.charger_id);
                });

            migrationBuilder.CreateTable(
                name: "feeder_loads",
                columns: table => new
                {
                    feeder_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    root_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    updated_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    booked = table.Column<byte[]>(type: "bytea", nullable: false),
                    sessions = table.Column<int>(type: "integer", nullable: false),
                    least_room = table.Column<long>(type: "bigint", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_feeder_loads", x => x.feeder_id);
                });

            migrationBuilder.CreateTable(
                name: "feeders",
                columns: table => new
                {
                    feeder_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    parent_id = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    max_rating = table.Column<long>(type: "bigint", nullable: true),
                    min_rating = table.Column<long>(type: "bigint", nullable: true),
                    zone = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    occurred_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    revision = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_feeders", x => x.feeder_id);
                });

            migrationBuilder.CreateTable(
                name: "feeds",
                columns: table => new
                {
                    name = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    revision = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_feeds", x => x.name);
                });

            migrationBuilder.CreateTable(
                name: "lease_holders",
                columns: table => new
                {
                    token = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    role = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    process = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    expires_at_ms = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_lease_holders", x => x.token);
                });

            migrationBuilder.CreateTable(
                name: "limits",
                columns: table => new
                {
                    feeder_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    limit_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    periods = table.Column<string>(type: "text", nullable: false),
                    occurred_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    revision = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_limits", x => new { x.feeder_id, x.limit_id });
                });

            migrationBuilder.CreateTable(
                name: "ocpp_stations",
                columns: table => new
                {
                    charger_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    connection_id = table.Column<Guid>(type: "uuid", nullable: false),
                    booted_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    connectors = table.Column<int>(type: "integer", nullable: false),
                    default_limit = table.Column<long>(type: "bigint", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_ocpp_stations", x => x.charger_id);
                });

            migrationBuilder.CreateTable(
                name: "ocpp_transactions",
                columns: table => new
                {
                    session_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    charger_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    transaction_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    connector = table.Column<int>(type: "integer", nullable: true),
                    plug = table.Column<int>(type: "integer", nullable: true),
                    tag_digest = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    is_allowed = table.Column<bool>(type: "boolean", nullable: false),
                    is_plugged_in = table.Column<bool>(type: "boolean", nullable: false),
                    received_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    start_stamp = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    end_stamp = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    started_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    ended_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    newest_event_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    sequence = table.Column<long>(type: "bigint", nullable: true),
                    announcements = table.Column<int>(type: "integer", nullable: false),
                    shares_supply = table.Column<bool>(type: "boolean", nullable: false),
                    phases = table.Column<int>(type: "integer", nullable: true),
                    needs = table.Column<string>(type: "text", nullable: true),
                    meter = table.Column<string>(type: "text", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_ocpp_transactions", x => x.session_id);
                });

            migrationBuilder.CreateTable(
                name: "plans",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false),
                    root_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    planned_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    input_revision = table.Column<long>(type: "bigint", nullable: false),
                    sessions = table.Column<int>(type: "integer", nullable: false),
                    changed = table.Column<int>(type: "integer", nullable: false),
                    duration = table.Column<TimeSpan>(type: "interval", nullable: false),
                    lease_token = table.Column<long>(type: "bigint", nullable: false),
                    trace_parent = table.Column<string>(type: "text", nullable: true, collation: "C")
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_plans", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "polls",
                columns: table => new
                {
                    name = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    taken_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    state = table.Column<string>(type: "text", nullable: true, collation: "C")
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_polls", x => x.name);
                });

            migrationBuilder.CreateTable(
                name: "rejections",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    name = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    rejected_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    errors = table.Column<string>(type: "text", nullable: false),
                    body = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    is_published = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_rejections", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "series_periods",
                columns: table => new
                {
                    kind = table.Column<string>(type: "text", nullable: false),
                    owner_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    start = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    end = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    value = table.Column<double>(type: "double precision", nullable: false),
                    occurred_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    currency = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    revision = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_series_periods", x => new { x.kind, x.owner_id, x.start });
                });

            migrationBuilder.CreateTable(
                name: "sessions",
                columns: table => new
                {
                    session_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    revision = table.Column<long>(type: "bigint", nullable: false),
                    stored_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    arrival = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    charger_id = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    feeder_id = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    ended_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    departure = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    departure_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    max_power = table.Column<long>(type: "bigint", nullable: true),
                    max_power_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    min_power = table.Column<long>(type: "bigint", nullable: true),
                    min_power_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    never_pause = table.Column<bool>(type: "boolean", nullable: true),
                    never_pause_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    initial_power = table.Column<long>(type: "bigint", nullable: true),
                    initial_power_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    min_energy = table.Column<long>(type: "bigint", nullable: true),
                    min_energy_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    max_energy = table.Column<long>(type: "bigint", nullable: true),
                    max_energy_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    confirms_setpoints = table.Column<bool>(type: "boolean", nullable: true),
                    confirms_setpoints_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    delivered = table.Column<long>(type: "bigint", nullable: true),
                    delivered_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    measured_power = table.Column<long>(type: "bigint", nullable: true),
                    measured_power_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    accepted_revision = table.Column<long>(type: "bigint", nullable: false),
                    refused_revision = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_sessions", x => x.session_id);
                });

            migrationBuilder.CreateTable(
                name: "leases",
                columns: table => new
                {
                    role = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    name = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    token = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_leases", x => new { x.role, x.name });
                    table.ForeignKey(
                        name: "fk_leases_lease_holders_token",
                        column: x => x.token,
                        principalTable: "lease_holders",
                        principalColumn: "token",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "deliveries",
                columns: table => new
                {
                    session_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    charger_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    revision = table.Column<long>(type: "bigint", nullable: false),
                    issued = table.Column<long>(type: "bigint", nullable: false),
                    issued_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    latest = table.Column<byte[]>(type: "bytea", nullable: false),
                    is_published = table.Column<bool>(type: "boolean", nullable: false),
                    accepted = table.Column<byte[]>(type: "bytea", nullable: false),
                    open = table.Column<byte[]>(type: "bytea", nullable: false),
                    followed = table.Column<byte[]>(type: "bytea", nullable: false),
                    status = table.Column<string>(type: "text", nullable: false),
                    retry_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    timeouts = table.Column<int>(type: "integer", nullable: false),
                    refusals = table.Column<int>(type: "integer", nullable: false),
                    is_sent_since_overdraw = table.Column<bool>(type: "boolean", nullable: false),
                    is_closed = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_deliveries", x => x.session_id);
                    table.ForeignKey(
                        name: "fk_deliveries_sessions_session_id",
                        column: x => x.session_id,
                        principalTable: "sessions",
                        principalColumn: "session_id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "session_plans",
                columns: table => new
                {
                    session_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    root_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    schedule = table.Column<byte[]>(type: "bytea", nullable: false),
                    planned_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    revision = table.Column<long>(type: "bigint", nullable: false),
                    plan_id = table.Column<long>(type: "bigint", nullable: false),
                    event_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    shortfall = table.Column<long>(type: "bigint", nullable: false),
                    bottleneck_feeder_id = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    departure = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    min_energy = table.Column<long>(type: "bigint", nullable: false),
                    meter = table.Column<string>(type: "text", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_session_plans", x => x.session_id);
                    table.ForeignKey(
                        name: "fk_session_plans_sessions_session_id",
                        column: x => x.session_id,
                        principalTable: "sessions",
                        principalColumn: "session_id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "setpoints",
                columns: table => new
                {
                    session_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    revision = table.Column<long>(type: "bigint", nullable: false),
                    charger_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    issued_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    schedule = table.Column<byte[]>(type: "bytea", nullable: false),
                    reason = table.Column<string>(type: "text", nullable: false),
                    plan_id = table.Column<long>(type: "bigint", nullable: true),
                    limit_feeder_id = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    limit_id = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    headroom = table.Column<long>(type: "bigint", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_setpoints", x => new { x.session_id, x.revision });
                    table.ForeignKey(
                        name: "fk_setpoints_sessions_session_id",
                        column: x => x.session_id,
                        principalTable: "sessions",
                        principalColumn: "session_id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.InsertData(
                table: "feeds",
                columns: new[] { "name", "revision" },
                values: new object[,]
                {
                    { "deliveries", 0L },
                    { "input", 0L },
                    { "plans", 0L }
                });

            migrationBuilder.CreateIndex(
                name: "ix_access_keys_hash",
                table: "access_keys",
                column: "hash",
                unique: true);

            migrationBuilder.CreateIndex(
                name: "ix_alerts_is_published",
                table: "alerts",
                column: "is_published",
                filter: "NOT is_published");

            migrationBuilder.CreateIndex(
                name: "ix_alerts_raised_at",
                table: "alerts",
                column: "raised_at");

            migrationBuilder.CreateIndex(
                name: "ix_chargers_revision",
                table: "chargers",
                column: "revision");

            migrationBuilder.CreateIndex(
                name: "ix_deliveries_revision",
                table: "deliveries",
                column: "revision");

            migrationBuilder.CreateIndex(
                name: "ix_feeders_revision",
                table: "feeders",
                column: "revision");

            migrationBuilder.CreateIndex(
                name: "ix_leases_token",
                table: "leases",
                column: "token");

            migrationBuilder.CreateIndex(
                name: "ix_limits_revision",
                table: "limits",
                column: "revision");

            migrationBuilder.CreateIndex(
                name: "ix_ocpp_transactions_charger_id_transaction_id",
                table: "ocpp_transactions",
                columns: new[] { "charger_id", "transaction_id" });

            migrationBuilder.CreateIndex(
                name: "ix_plans_planned_at",
                table: "plans",
                column: "planned_at");

            migrationBuilder.CreateIndex(
                name: "ix_rejections_is_published",
                table: "rejections",
                column: "is_published",
                filter: "NOT is_published");

            migrationBuilder.CreateIndex(
                name: "ix_rejections_rejected_at",
                table: "rejections",
                column: "rejected_at");

            migrationBuilder.CreateIndex(
                name: "ix_series_periods_revision",
                table: "series_periods",
                column: "revision");

            migrationBuilder.CreateIndex(
                name: "ix_session_plans_revision",
                table: "session_plans",
                column: "revision");

            migrationBuilder.CreateIndex(
                name: "ix_session_plans_shortfall",
                table: "session_plans",
                column: "shortfall",
                filter: "shortfall > 0");

            migrationBuilder.CreateIndex(
                name: "ix_sessions_ended_at",
                table: "sessions",
                column: "ended_at",
                filter: "ended_at IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "ix_sessions_feeder_id",
                table: "sessions",
                column: "feeder_id",
                filter: "ended_at IS NULL");

            migrationBuilder.CreateIndex(
                name: "ix_sessions_revision",
                table: "sessions",
                column: "revision");

            migrationBuilder.CreateIndex(
                name: "ix_setpoints_issued_at",
                table: "setpoints",
                column: "issued_at");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "access_keys");

            migrationBuilder.DropTable(
                name: "alerts");

            migrationBuilder.DropTable(
                name: "bids");

            migrationBuilder.DropTable(
                name: "chargers");

            migrationBuilder.DropTable(
                name: "deliveries");

            migrationBuilder.DropTable(
                name: "feeder_loads");

            migrationBuilder.DropTable(
                name: "feeders");

            migrationBuilder.DropTable(
                name: "feeds");

            migrationBuilder.DropTable(
                name: "leases");

            migrationBuilder.DropTable(
                name: "limits");

            migrationBuilder.DropTable(
                name: "ocpp_stations");

            migrationBuilder.DropTable(
                name: "ocpp_transactions");

            migrationBuilder.DropTable(
                name: "plans");

            migrationBuilder.DropTable(
                name: "polls");

            migrationBuilder.DropTable(
                name: "rejections");

            migrationBuilder.DropTable(
                name: "series_periods");

            migrationBuilder.DropTable(
                name: "session_plans");

            migrationBuilder.DropTable(
                name: "setpoints");

            migrationBuilder.DropTable(
                name: "lease_holders");

            migrationBuilder.DropTable(
                name: "sessions");
        }
    }
}
