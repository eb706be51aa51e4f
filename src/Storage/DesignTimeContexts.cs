using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;

namespace Aggregator.Storage;

/// <summary>How <c>dotnet ef</c> gets at the two models. It connects to nothing.</summary>
internal sealed class DesignTimeContexts
    : IDesignTimeDbContextFactory<PostgresDb>,
        IDesignTimeDbContextFactory<SqliteDb>
{
    PostgresDb IDesignTimeDbContextFactory<PostgresDb>.CreateDbContext(string[] args) =>
        new(Database.Options<PostgresDb>(builder => builder.UseNpgsql()));

    SqliteDb IDesignTimeDbContextFactory<SqliteDb>.CreateDbContext(string[] args) =>
        new(Database.Options<SqliteDb>(builder => builder.UseSqlite()));
}
