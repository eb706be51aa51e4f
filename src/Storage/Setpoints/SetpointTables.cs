using Aggregator.Domain;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Aggregator.Storage;

/// <summary>A session's rows go with it when it is pruned.</summary>
internal sealed class SetpointTables
    : IEntityTypeConfiguration<SetpointRow>,
        IEntityTypeConfiguration<DeliveryRow>,
        IEntityTypeConfiguration<FeederLoadRow>
{
    public void Configure(EntityTypeBuilder<SetpointRow> builder)
    {
        builder.ToTable("setpoints").HasKey(setpoint => new { setpoint.SessionId, setpoint.Revision });
        builder.HasOne<SessionRecord>().WithMany().HasForeignKey(setpoint => setpoint.SessionId);
        builder.Property(setpoint => setpoint.Reason).HasConversion<string>();
        builder.HasIndex(setpoint => setpoint.IssuedAt);
    }

    public void Configure(EntityTypeBuilder<DeliveryRow> builder)
    {
        builder.ToTable("deliveries").HasKey(delivery => delivery.SessionId);
        builder.HasOne<SessionRecord>().WithOne().HasForeignKey<DeliveryRow>(delivery => delivery.SessionId);
        builder.Property(delivery => delivery.Status).HasConversion<string>();
        builder
            .Property(delivery => delivery.Open)
            .HasConversion(
                open => Pack(open),
                bytes => Unpack(bytes),
                ValueComparer.CreateDefault<IReadOnlyList<OpenSetpoint>>(favorStructuralComparisons: false)
            );
        builder.HasFeedRevision(delivery => delivery.FeedRevision);
    }

    public void Configure(EntityTypeBuilder<FeederLoadRow> builder)
    {
        builder.ToTable("feeder_loads").HasKey(load => load.FeederId);
        builder.Property(load => load.LeastResidual).HasColumnName("least_room");
    }

    private static byte[] Pack(IReadOnlyList<OpenSetpoint> open)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach (var setpoint in open)
        {
            var schedule = ScheduleBytes.Pack(setpoint.Schedule);
            writer.Write(setpoint.Revision);
            writer.Write(schedule.Length);
            writer.Write(schedule);
            writer.Write(setpoint.IsRefused);
        }

        return bytes.ToArray();
    }

    private static OpenSetpoint[] Unpack(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        List<OpenSetpoint> open = [];
        while (reader.BaseStream.Position < bytes.Length)
        {
            var revision = reader.ReadInt64();
            var length = reader.ReadInt32();
            var schedule = ScheduleBytes.Unpack(reader.ReadBytes(length));
            var isRefused = reader.ReadBoolean();
            open.Add(new(revision, schedule, isRefused));
        }

        // Rows with nothing open must compare equal, so they hold the same empty array.
        return open.Count == 0 ? [] : [.. open];
    }
}
