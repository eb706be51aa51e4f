using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

#pragma warning disable CA1814 // Prefer jagged arrays over multidimensional

namespace Aggregator.Storage.Migrations.Sqlite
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
                    id = table.Column<string>(type: "TEXT", nullable: false),
                    hash = table.Column<string>(type: "TEXT", nullable: false),
                    role = table.Column<string>(type: "TEXT", nullable: false),
                    charger_id = table.Column<string>(type: "TEXT", nullable: true),
                    created_at = table.Column<long>(type: "INTEGER", nullable: false),
                    revoked_at = table.Column<long>(type: "INTEGER", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_access_keys", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "alerts",
                columns: table => new
                {
                    id = table.Column<long>(type: "INTEGER", nullable: false)
                        .Annotation("Sqlite:Autoincrement", true),
                    kind = table.Column<string>(type: "TEXT", nullable: false),
                    raised_at = table.Column<long>(type: "INTEGER", nullable: false),
                    detail = table.Column<string>(type: "TEXT", nullable: false),
                    feeder_id = table.Column<string>(type: "TEXT", nullable: true),
                    session_id = table.Column<string>(type: "TEXT", nullable: true),
                    is_published = table.Column<bool>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_alerts", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "bids",
                columns: table => new
                {
                    zone = table.Column<string>(type: "TEXT", nullable: false),
                    kind = table.Column<string>(type: "TEXT", nullable: false),
                    revision = table.Column<long>(type: "INTEGER", nullable: false),
                    delivery_day = table.Column<DateOnly>(type: "TEXT", nullable: true),
                    built_at = table.Column<long>(type: "INTEGER", nullable: false),
                    json = table.Column<string>(type: "TEXT", nullable: false),
                    is_published = table.Column<bool>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_bids", x => new { x.zone, x.kind });
                });

            migrationBuilder.CreateTable(
                name: "chargers",
                columns: table => new
                {
                    charger_id = table.Column<string>(type: "TEXT", nullable: false),
                    feeder_id = table.Column<string>(type: "TEXT", nullable: false),
                    max_power = table.Column<long>(type: "INTEGER", nullable: false),
                    phases = table.Column<int>(type: "INTEGER", nullable: true),
                    fallback = table.Column<long>(type: "INTEGER", nullable: false),
                    occurred_at = table.Column<long>(type: "INTEGER", nullable: false),
                    revision = table.Column<long>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_chargers", x => x.charger_id);
                });

            migrationBuilder.CreateTable(
                name: "feeder_loads",
                columns: table => new
                {
                    feeder_id = table.Column<string>(type: "TEXT", nullable: false),
                    root_id = table.Column<string>(type: "TEXT", nullable: false),
                    updated_at = table.Column<long>(type: "INTEGER", nullable: false),
                    booked = table.Column<byte[]>(type: "BLOB", nullable: false),
                    sessions = table.Column<int>(type: "INTEGER", nullable: false),
                    least_room = table.Column<long>(type: "INTEGER", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_feeder_loads", x => x.feeder_id);
                });

            migrationBuilder.CreateTable(
                name: "feeders",
                columns: table => new
                {
                    feeder_id = table.Column<string>(type: "TEXT", nullable: false),
                    parent_id = table.Column<string>(type: "TEXT", nullable: true),
                    max_rating = table.Column<long>(type: "INTEGER", nullable: true),
                    min_rating = table.Column<long>(type: "INTEGER", nullable: true),
                    zone = table.Column<string>(type: "TEXT", nullable: false),
                    occurred_at = table.Column<long>(type: "INTEGER", nullable: false),
                    revision = table.Column<long>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_feeders", x => x.feeder_id);
                });

            migrationBuilder.CreateTable(
                name: "feeds",
                columns: table => new
                {
                    name = table.Column<string>(type: "TEXT", nullable: false),
                    revision = table.Column<long>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_feeds", x => x.name);
                });

            migrationBuilder.CreateTable(
                name: "lease_holders",
                columns: table => new
                {
                    token = table.Column<long>(type: "INTEGER", nullable: false)
                        .Annotation("Sqlite:Autoincrement", true),
                    role = table.Column<string>(type: "TEXT", nullable: false),
                    process = table.Column<string>(type: "TEXT", nullable: false),
                    expires_at_ms = table.Column<long>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_lease_holders", x => x.token);
                });

            migrationBuilder.CreateTable(
                name: "limits",
                columns: table => new
                {
                    feeder_id = table.Column<string>(type: "TEXT", nullable: false),
                    limit_id = table.Column<string>(type: "TEXT", nullable: false),
                    periods = table.Column<string>(type: "TEXT", nullable: false),
                    occurred_at = table.Column<long>(type: "INTEGER", nullable: false),
                    revision = table.Column<long>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_limits", x => new { x.feeder_id, x.limit_id });
                });

            migrationBuilder.CreateTable(
                name: "ocpp_stations",
                columns: table => new
                {
                    charger_id = table.Column<string>(type: "TEXT", nullable: false),
                    connection_id = table.Column<Guid>(type: "TEXT", nullable: false),
                    booted_at = table.Column<long>(type: "INTEGER", nullable: true),
                    connectors = table.Column<int>(type: "INTEGER", nullable: false),
                    default_limit = table.Column<long>(type: "INTEGER", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_ocpp_stations", x => x.charger_id);
                });

            migrationBuilder.CreateTable(
                name: "ocpp_transactions",
                columns: table => new
                {
                    session_id = table.Column<string>(type: "TEXT", nullable: false),
                    charger_id = table.Column<string>(type: "TEXT", nullable: false),
                    transaction_id = table.Column<string>(type: "TEXT", nullable: false),
                    connector = table.Column<int>(type: "INTEGER", nullable: true),
                    plug = table.Column<int>(type: "INTEGER", nullable: true),
                    tag_digest = table.Column<string>(type: "TEXT", nullable: true),
                    is_allowed = table.Column<bool>(type: "INTEGER", nullable: false),
                    is_plugged_in = table.Column<bool>(type: "INTEGER", nullable: false),
                    received_at = table.Column<long>(type: "INTEGER", nullable: false),
                    start_stamp = table.Column<long>(type: "INTEGER", nullable: true),
                    end_stamp = table.Column<long>(type: "INTEGER", nullable: true),
                    started_at = table.Column<long>(type: "INTEGER", nullable: false),
                    ended_at = table.Column<long>(type: "INTEGER", nullable: true),
                    newest_event_at = table.Column<long>(type: "INTEGER", nullable: false),
                    sequence = table.Column<long>(type: "INTEGER", nullable: true),
                    announcements = table.Column<int>(type: "INTEGER", nullable: false),
                    shares_supply = table.Column<bool>(type: "INTEGER", nullable: false),
                    phases = table.Column<int>(type: "INTEGER", nullable: true),
                    needs = table.Column<string>(type: "TEXT", nullable: true),
                    meter = table.Column<string>(type: "TEXT", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_ocpp_transactions", x => x.session_id);
                });

            migrationBuilder.CreateTable(
                name: "plans",
                columns: table => new
                {
                    id = table.Column<long>(type: "INTEGER", nullable: false),
                    root_id = table.Column<string>(type: "TEXT", nullable: false),
                    planned_at = table.Column<long>(type: "INTEGER", nullable: false),
                    input_revision = table.Column<long>(type: "INTEGER", nullable: false),
                    sessions = table.Column<int>(type: "INTEGER", nullable: false),
                    changed = table.Column<int>(type: "INTEGER", nullable: false),
                    duration = table.Column<TimeSpan>(type: "TEXT", nullable: false),
                    lease_token = table.Column<long>(type: "INTEGER", nullable: false),
                    trace_parent = table.Column<string>(type: "TEXT", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_plans", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "polls",
                columns: table => new
                {
                    name = table.Column<string>(type: "TEXT", nullable: false),
                    taken_at = table.Column<long>(type: "INTEGER", nullable: false),
                    state = table.Column<string>(type: "TEXT", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_polls", x => x.name);
                });

            migrationBuilder.CreateTable(
                name: "rejections",
                columns: table => new
                {
                    id = table.Column<long>(type: "INTEGER", nullable: false)
                        .Annotation("Sqlite:Autoincrement", true),
                    name = table.Column<string>(type: "TEXT", nullable: false),
                    rejected_at = table.Column<long>(type: "INTEGER", nullable: false),
                    errors = table.Column<string>(type: "TEXT", nullable: false),
                    body = table.Column<string>(type: "TEXT", nullable: false),
                    is_published = table.Column<bool>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_rejections", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "series_periods",
                columns: table => new
                {
                    kind = table.Column<string>(type: "TEXT", nullable: false),
                    owner_id = table.Column<string>(type: "TEXT", nullable: false),
                    start = table.Column<long>(type: "INTEGER", nullable: false),
                    end = table.Column<long>(type: "INTEGER", nullable: false),
                    value = table.Column<double>(type: "REAL", nullable: false),
                    occurred_at = table.Column<long>(type: "INTEGER", nullable: false),
                    currency = table.Column<string>(type: "TEXT", nullable: true),
                    revision = table.Column<long>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_series_periods", x => new { x.kind, x.owner_id, x.start });
                });

            migrationBuilder.CreateTable(
                name: "sessions",
                columns: table => new
                {
                    session_id = table.Column<string>(type: "TEXT", nullable: false),
                    revision = table.Column<long>(type: "INTEGER", nullable: false),
                    stored_at = table.Column<long>(type: "INTEGER", nullable: false),
                    arrival = table.Column<long>(type: "INTEGER", nullable: true),
                    charger_id = table.Column<string>(type: "TEXT", nullable: true),
                    feeder_id = table.Column<string>(type: "TEXT", nullable: true),
                    ended_at = table.Column<long>(type: "INTEGER", nullable: true),
                    departure = table.Column<long>(type: "INTEGER", nullable: true),
                    departure_at = table.Column<long>(type: "INTEGER", nullable: true),
                    max_power = table.Column<long>(type: "INTEGER", nullable: true),
                    max_power_at = table.Column<long>(type: "INTEGER", nullable: true),
                    min_power = table.Column<long>(type: "INTEGER", nullable: true),
                    min_power_at = table.Column<long>(type: "INTEGER", nullable: true),
                    never_pause = table.Column<bool>(type: "INTEGER", nullable: true),
                    never_pause_at = table.Column<long>(type: "INTEGER", nullable: true),
                    initial_power = table.Column<long>(type: "INTEGER", nullable: true),
                    initial_power_at = table.Column<long>(type: "INTEGER", nullable: true),
                    min_energy = table.Column<long>(type: "INTEGER", nullable: true),
                    min_energy_at = table.Column<long>(type: "INTEGER", nullable: true),
                    max_energy = table.Column<long>(type: "INTEGER", nullable: true),
                    max_energy_at = table.Column<long>(type: "INTEGER", nullable: true),
                    confirms_setpoints = table.Column<bool>(type: "INTEGER", nullable: true),
                    confirms_setpoints_at = table.Column<long>(type: "INTEGER", nullable: true),
                    delivered = table.Column<long>(type: "INTEGER", nullable: true),
                    delivered_at = table.Column<long>(type: "INTEGER", nullable: true),
                    measured_power = table.Column<long>(type: "INTEGER", nullable: true),
                    measured_power_at = table.Column<long>(type: "INTEGER", nullable: true),
                    accepted_revision = table.Column<long>(type: "INTEGER", nullable: false),
                    refused_revision = table.Column<long>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_sessions", x => x.session_id);
                });

            migrationBuilder.CreateTable(
                name: "leases",
                columns: table => new
                {
                    role = table.Column<string>(type: "TEXT", nullable: false),
                    name = table.Column<string>(type: "TEXT", nullable: false),
                    token = table.Column<long>(type: "INTEGER", nullable: false)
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
                    session_id = table.Column<string>(type: "TEXT", nullable: false),
                    charger_id = table.Column<string>(type: "TEXT", nullable: false),
                    revision = table.Column<long>(type: "INTEGER", nullable: false),
                    issued = table.Column<long>(type: "INTEGER", nullable: false),
                    issued_at = table.Column<long>(type: "INTEGER", nullable: false),
                    latest = table.Column<byte[]>(type: "BLOB", nullable: false),
                    is_published = table.Column<bool>(type: "INTEGER", nullable: false),
                    accepted = table.Column<byte[]>(type: "BLOB", nullable: false),
                    open = table.Column<byte[]>(type: "BLOB", nullable: false),
                    followed = table.Column<byte[]>(type: "BLOB", nullable: false),
                    status = table.Column<string>(type: "TEXT", nullable: false),
                    retry_at = table.Column<long>(type: "INTEGER", nullable: true),
                    timeouts = table.Column<int>(type: "INTEGER", nullable: false),
                    refusals = table.Column<int>(type: "INTEGER", nullable: false),
                    is_sent_since_overdraw = table.Column<bool>(type: "INTEGER", nullable: false),
                    is_closed = table.Column<bool>(type: "INTEGER", nullable: false)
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
                    session_id = table.Column<string>(type: "TEXT", nullable: false),
                    root_id = table.Column<string>(type: "TEXT", nullable: false),
                    schedule = table.Column<byte[]>(type: "BLOB", nullable: false),
                    planned_at = table.Column<long>(type: "INTEGER", nullable: false),
                    revision = table.Column<long>(type: "INTEGER", nullable: false),
                    plan_id = table.Column<long>(type: "INTEGER", nullable: false),
                    event_at = table.Column<long>(type: "INTEGER", nullable: true),
                    shortfall = table.Column<long>(type: "INTEGER", nullable: false),
                    bottleneck_feeder_id = table.Column<string>(type: "TEXT", nullable: true),
                    departure = table.Column<long>(type: "INTEGER", nullable: false),
                    min_energy = table.Column<long>(type: "INTEGER", nullable: false),
                    meter = table.Column<string>(type: "TEXT", nullable: true)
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
                    session_id = table.Column<string>(type: "TEXT", nullable: false),
                    revision = table.Column<long>(type: "INTEGER", nullable: false),
                    charger_id = table.Column<string>(type: "TEXT", nullable: false),
                    issued_at = table.Column<long>(type: "INTEGER", nullable: false),
                    schedule = table.Column<byte[]>(type: "BLOB", nullable: false),
                    reason = table.Column<string>(type: "TEXT", nullable: false),
                    plan_id = table.Column<long>(type: "INTEGER", nullable: true),
                    limit_feeder_id = table.Column<string>(type: "TEXT", nullable: true),
                    limit_id = table.Column<string>(type: "TEXT", nullable: true),
                    headroom = table.Column<long>(type: "INTEGER", nullable: true)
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
