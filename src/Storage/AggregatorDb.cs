using Aggregator.Domain;
using Aggregator.Flexibility;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace Aggregator.Storage;

/// <summary>
/// The one model of both databases. Each feature's folder holds its entities and their configuration.
/// </summary>
public abstract class AggregatorDb(DbContextOptions options) : DbContext(options)
{
    protected override void OnModelCreating(ModelBuilder modelBuilder) =>
        modelBuilder.ApplyConfigurationsFromAssembly(typeof(AggregatorDb).Assembly);

    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder)
    {
        configurationBuilder.Properties<Power>().HaveConversion<Milliwatts>();
        configurationBuilder.Properties<Energy>().HaveConversion<Millijoules>();
        configurationBuilder.Properties<Schedule>().HaveConversion<ScheduleBytes>();
    }

    private sealed class Milliwatts()
        : ValueConverter<Power, long>(power => power.Milliwatts, value => new Power(value));

    private sealed class Millijoules()
        : ValueConverter<Energy, long>(energy => energy.Millijoules, value => new Energy(value));
}

internal sealed class PostgresDb(DbContextOptions<PostgresDb> options) : AggregatorDb(options)
{
    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder)
    {
        base.ConfigureConventions(configurationBuilder);

        // Ids are compared byte by byte: it is faster, and lists come in the same order as from SQLite.
        configurationBuilder.Properties<string>().UseCollation("C");
    }
}

public sealed class SqliteDb(DbContextOptions<SqliteDb> options) : AggregatorDb(options)
{
    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder)
    {
        base.ConfigureConventions(configurationBuilder);

        // SQLite has no type for instants, and cannot compare or sort them as text with an offset.
        configurationBuilder.Properties<DateTimeOffset>().HaveConversion<UtcTicks>();
    }

    private sealed class UtcTicks()
        : ValueConverter<DateTimeOffset, long>(
            time => time.UtcTicks,
            ticks => new DateTimeOffset(ticks, TimeSpan.Zero)
        );
}
