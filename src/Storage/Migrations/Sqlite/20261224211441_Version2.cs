using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Aggregator.Storage.Migrations.Sqlite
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
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "charge_now_at",
                table: "sessions",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "driver_id",
                table: "sessions",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "driver_id_at",
                table: "sessions",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "heard_at",
                table: "sessions",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "is_expired",
                table: "sessions",
                type: "INTEGER",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<int>(
                name: "priority",
                table: "sessions",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "priority_at",
                table: "sessions",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<double>(
                name: "soc_percent",
                table: "sessions",
                type: "REAL",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "soc_percent_at",
                table: "sessions",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "driver_id",
                table: "ocpp_transactions",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "cleared_for_retirement",
                table: "ocpp_stations",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "heard_at",
                table: "ocpp_stations",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "held_profiles",
                table: "ocpp_stations",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "holder_token",
                table: "ocpp_stations",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "report",
                table: "ocpp_stations",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "retired_at",
                table: "feeders",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "retired_at",
                table: "chargers",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "upstream",
                table: "chargers",
                type: "TEXT",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "ocpp_kept_calls",
                columns: table => new
                {
                    id = table.Column<long>(type: "INTEGER", nullable: false)
                        .Annotation("Sqlite:Autoincrement", true),
                    charger_id = table.Column<string>(type: "TEXT", nullable: false),
                    subprotocol = table.Column<string>(type: "TEXT", nullable: false),
                    action = table.Column<string>(type: "TEXT", nullable: false),
                    payload = table.Column<string>(type: "TEXT", nullable: false),
                    provisional_id = table.Column<int>(type: "INTEGER", nullable: true),
                    refusals = table.Column<int>(type: "INTEGER", nullable: false),
                    is_set_aside = table.Column<bool>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_ocpp_kept_calls", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "ocpp_provisional_ids",
                columns: table => new
                {
                    charger_id = table.Column<string>(type: "TEXT", nullable: false),
                    provisional_id = table.Column<int>(type: "INTEGER", nullable: false),
                    back_office_id = table.Column<int>(type: "INTEGER", nullable: true),
                    given_at = table.Column<long>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_ocpp_provisional_ids", x => new { x.charger_id, x.provisional_id });
                });

            migrationBuilder.CreateTable(
                name: "preferences",
                columns: table => new
                {
                    owner = table.Column<string>(type: "TEXT", nullable: false),
                    owner_id = table.Column<string>(type: "TEXT", nullable: false),
                    occurred_at = table.Column<long>(type: "INTEGER", nullable: false),
                    revision = table.Column<long>(type: "INTEGER", nullable: false),
                    ready_by = table.Column<string>(type: "TEXT", nullable: true),
                    min_energy = table.Column<long>(type: "INTEGER", nullable: true),
                    priority = table.Column<int>(type: "INTEGER", nullable: true),
                    never_pause = table.Column<bool>(type: "INTEGER", nullable: true)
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
