using System;
using Microsoft.EntityFrameworkCore.Migrations;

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
                name: "heard_at",
                table: "ocpp_stations",
                type: "timestamp with time zone",
                nullable: true);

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
                name: "ix_preferences_revision",
                table: "preferences",
                column: "revision");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "preferences");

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
                name: "heard_at",
                table: "ocpp_stations");
        }
    }
}
