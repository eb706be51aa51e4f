using System.Text.Json;
using Aggregator.Domain;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Aggregator.Storage;

internal sealed class PlanTables : IEntityTypeConfiguration<PlanRow>, IEntityTypeConfiguration<SessionPlanRow>
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        IgnoreReadOnlyProperties = true,
    };

    public void Configure(EntityTypeBuilder<PlanRow> builder)
    {
        builder.ToTable("plans").Property(plan => plan.Id).ValueGeneratedNever();
        builder.HasIndex(plan => plan.PlannedAt);
    }

    public void Configure(EntityTypeBuilder<SessionPlanRow> builder)
    {
        builder.ToTable("session_plans").HasKey(plan => plan.SessionId);
        builder.HasOne<SessionRecord>().WithOne().HasForeignKey<SessionPlanRow>(plan => plan.SessionId);
        builder.HasFeedRevision(plan => plan.FeedRevision);
        builder.HasIndex(plan => plan.Shortfall).HasFilter("shortfall > 0");
        builder
            .Property(plan => plan.Meter)
            .HasConversion(
                meter => JsonSerializer.Serialize(meter, Json),
                json => JsonSerializer.Deserialize<MeterState>(json, Json)
            );
    }
}
