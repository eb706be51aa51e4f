using System;
using Microsoft.EntityFrameworkCore.Migrations;
using Npgsql.EntityFrameworkCore.PostgreSQL.Metadata;

#nullable disable

namespace Aggregator.Storage.Migrations.Postgres
{
    /// <inheritdoc />
    internal partial class Version2 : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<bool>(
                name: "charge_now",
                table: "sessions",
                type: "boolean",
                nullable: true);

            migrationBuilder.AddColumn<DateTimeOffset>(
                name: "charge_now_at",
                table: "sessions",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "driver_id",
                table: "sessions",
                type: "text",
                nullable: true,
                collation: "C");

            migrationBuilder.AddColumn<DateTimeOffset>(
                name: "driver_id_at",
                table: "sessions",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.AddColumn<DateTimeOffset>(
                name: "heard_at",
                table: "sessions",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "is_expired",
                table: "sessions",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<int>(
                name: "priority",
                table: "sessions",
                type: "integer",
                nullable: true);

            migrationBuilder.AddColumn<DateTimeOffset>(
                name: "priority_at",
                table: "sessions",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.AddColumn<double>(
                name: "soc_percent",
                table: "sessions",
                type: "double precision",
                nullable: true);

            migrationBuilder.AddColumn<DateTimeOffset>(
                name: "soc_percent_at",
                table: "sessions",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "driver_id",
                table: "ocpp_transactions",
                type: "text",
                nullable: true,
                collation: "C");

            migrationBuilder.AddColumn<DateTimeOffset>(
                name: "cleared_for_retirement",
                table: "ocpp_stations",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.AddColumn<DateTimeOffset>(
                name: "heard_at",
                table: "ocpp_stations",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "held_profiles",
                table: "ocpp_stations",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "holder_token",
                table: "ocpp_stations",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "report",
                table: "ocpp_stations",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<DateTimeOffset>(
                name: "retired_at",
                table: "feeders",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.AddColumn<DateTimeOffset>(
                name: "retired_at",
                table: "chargers",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "upstream",
                table: "chargers",
                type: "text",
                nullable: true,
                collation: "C");

            migrationBuilder.CreateTable(
                name: "ocpp_kept_calls",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    charger_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    subprotocol = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    action = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    payload = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    provisional_id = table.Column<int>(type: "integer", nullable: true),
                    refusals = table.Column<int>(type: "integer", nullable: false),
                    is_set_aside = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_ocpp_kept_calls", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "ocpp_provisional_ids",
                columns: table => new
                {
                    charger_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    provisional_id = table.Column<int>(type: "integer", nullable: false),
                    back_office_id = table.Column<int>(type: "integer", nullable: true),
                    given_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_ocpp_provisional_ids", x => new { x.charger_id, x.provisional_id });
                });

            migrationBuilder.CreateTable(
                name: "preferences",
                columns: table => new
                {
                    owner = table.Column<string>(type: "text", nullable: false),
                    owner_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    occurred_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    revision = table.Column<long>(type: "bigint", nullable: false),
                    ready_by = table.Column<string>(type: "text", nullable: true),
                    min_energy = table.Column<long>(type: "bigint", nullable: true),
                    priority = table.Column<int>(type: "integer", nullable: true),
                    never_pause = table.Column<bool>(type: "boolean", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_preferences", x => new { x.owner_id, x.owner });
                });

            migrationBuilder.CreateIndex(
                name: "ix_sessions_charger_id",
                table: "sessions",
                column: "charger_id",
                filter: "ended_at IS NULL");

            migrationBuilder.CreateIndex(
                name: "ix_access_keys_charger_id",
                table: "access_keys",
                column: "charger_id");

            migrationBuilder.CreateIndex(
                name: "ix_ocpp_kept_calls_charger_id_id",
                table: "ocpp_kept_calls",
                columns: new[] { "charger_id", "id" });

            migrationBuilder.CreateIndex(
                name: "ix_preferences_revision",
                table: "preferences",
                column: "revision");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "ocpp_kept_calls");

            migrationBuilder.DropTable(
                name: "ocpp_provisional_ids");

            migrationBuilder.DropTable(
                name: "preferences");

            migrationBuilder.DropIndex(
                name: "ix_sessions_charger_id",
                table: "sessions");

            migrationBuilder.DropIndex(
                name: "ix_access_keys_charger_id",
                table: "access_keys");

            migrationBuilder.DropColumn(
                name: "charge_now",
                table: "sessions");

            migrationBuilder.DropColumn(
                name: "charge_now_at",
                table: "sessions");

            migrationBuilder.DropColumn(
                name: "driver_id",
                table: "sessions");

            migrationBuilder.DropColumn(
                name: "driver_id_at",
                table: "sessions");

            migrationBuilder.DropColumn(
                name: "heard_at",
                table: "sessions");

            migrationBuilder.DropColumn(
                name: "is_expired",
                table: "sessions");

            migrationBuilder.DropColumn(
                name: "priority",
                table: "sessions");

            migrationBuilder.DropColumn(
                name: "priority_at",
                table: "sessions");

            migrationBuilder.DropColumn(
                name: "soc_percent",
                table: "sessions");

            migrationBuilder.DropColumn(
                name: "soc_percent_at",
                table: "sessions");

            migrationBuilder.DropColumn(
                name: "driver_id",
                table: "ocpp_transactions");

            migrationBuilder.DropColumn(
                name: "cleared_for_retirement",
                table: "ocpp_stations");

            migrationBuilder.DropColumn(
                name: "heard_at",
                table: "ocpp_stations");

            migrationBuilder.DropColumn(
                name: "held_profiles",
                table: "ocpp_stations");

            migrationBuilder.DropColumn(
                name: "holder_token",
                table: "ocpp_stations");

            migrationBuilder.DropColumn(
                name: "report",
                table: "ocpp_stations");

            migrationBuilder.DropColumn(
                name: "retired_at",
                table: "feeders");

            migrationBuilder.DropColumn(
                name: "retired_at",
                table: "chargers");

            migrationBuilder.DropColumn(
                name: "upstream",
                table: "chargers");
        }
    }
}
