using System.Text.Json;
using Aggregator.Contracts;
using Aggregator.Domain;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Aggregator.Storage;

internal sealed class InputTables
    : IEntityTypeConfiguration<FeederRecord>,
        IEntityTypeConfiguration<LimitRecord>,
        IEntityTypeConfiguration<ChargerRecord>,
        IEntityTypeConfiguration<PreferenceRecord>,
        IEntityTypeConfiguration<SeriesPeriod>,
        IEntityTypeConfiguration<SessionRecord>
{
    public void Configure(EntityTypeBuilder<FeederRecord> builder)
    {
        builder.ToTable("feeders").HasKey(feeder => feeder.FeederId);
        builder.HasFeedRevision(feeder => feeder.FeedRevision);
    }

    public void Configure(EntityTypeBuilder<LimitRecord> builder)
    {
        builder.ToTable("limits").HasKey(limit => new { limit.FeederId, limit.LimitId });
        builder.Property(limit => limit.Periods).HasJsonConversion();
        builder.HasFeedRevision(limit => limit.FeedRevision);
    }

    public void Configure(EntityTypeBuilder<ChargerRecord> builder)
    {
        builder.ToTable("chargers").HasKey(charger => charger.ChargerId);
        builder.HasFeedRevision(charger => charger.FeedRevision);
    }

    public void Configure(EntityTypeBuilder<PreferenceRecord> builder)
    {
        builder.ToTable("preferences").HasKey(preference => new { preference.OwnerId, preference.Owner });
        builder.Property(preference => preference.Owner).HasConversion<string>();
        builder
            .Property(preference => preference.ReadyBy)
            .HasConversion(
                times => JsonSerializer.Serialize(times, WireJson.Options),
                json => JsonSerializer.Deserialize<WeeklyTimes>(json, WireJson.Options)
            );
        builder.HasFeedRevision(preference => preference.FeedRevision);
    }

    public void Configure(EntityTypeBuilder<SeriesPeriod> builder)
    {
        builder
            .ToTable("series_periods")
            .HasKey(period => new
            {
                period.Kind,
                period.OwnerId,
                period.Start,
            });
        builder.Property(period => period.Kind).HasConversion<string>();
        builder.HasFeedRevision(period => period.FeedRevision);
    }

    public void Configure(EntityTypeBuilder<SessionRecord> builder)
    {
        builder.ToTable("sessions").HasKey(session => session.SessionId);
        builder.HasFeedRevision(session => session.FeedRevision);
        builder.HasIndex(session => session.FeederId).HasFilter("ended_at IS NULL");
        builder.HasIndex(session => session.ChargerId).HasFilter("ended_at IS NULL");
        builder.HasIndex(session => session.EndedAt).HasFilter("ended_at IS NOT NULL");
    }
}
