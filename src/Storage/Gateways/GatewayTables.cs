using System.Text.Json;
using Aggregator.Domain;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Aggregator.Storage;

internal sealed class GatewayTables
    : IEntityTypeConfiguration<StationRow>,
        IEntityTypeConfiguration<TransactionRow>,
        IEntityTypeConfiguration<PollRow>
{
    public void Configure(EntityTypeBuilder<StationRow> builder)
    {
        builder.ToTable("ocpp_stations").HasKey(station => station.ChargerId);
        builder
            .Property(station => station.HeldProfiles)
            .HasConversion(
                held => JsonSerializer.Serialize(held, WireJson.Options),
                json => JsonSerializer.Deserialize<HeldProfiles>(json, WireJson.Options)
            );
        builder
            .Property(station => station.Report)
            .HasConversion(
                report => JsonSerializer.Serialize(report, WireJson.Options),
                json => JsonSerializer.Deserialize<StationReport>(json, WireJson.Options)
            );
    }

    public void Configure(EntityTypeBuilder<TransactionRow> builder)
    {
        builder.ToTable("ocpp_transactions").HasKey(transaction => transaction.SessionId);
        builder.HasIndex(transaction => new { transaction.ChargerId, transaction.TransactionId });
        builder
            .Property(transaction => transaction.Meter)
            .HasConversion(
                meter => JsonSerializer.Serialize(meter, WireJson.Options),
                json => JsonSerializer.Deserialize<RegisterState>(json, WireJson.Options) ?? new RegisterState()
            );
        builder
            .Property(transaction => transaction.Needs)
            .HasConversion(
                needs => JsonSerializer.Serialize(needs, WireJson.Options),
                json => JsonSerializer.Deserialize<CarNeeds>(json, WireJson.Options)
            );
    }

    public void Configure(EntityTypeBuilder<PollRow> builder) => builder.ToTable("polls").HasKey(poll => poll.Name);
}
