using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Aggregator.Storage;

/// <summary>One process in one role. Its leases last as long as this row does.</summary>
/// <param name="Token">
/// The fencing token: higher than any given out before, and never valid again once it has expired.
/// </param>
/// <param name="Process">The host name and process id, for operators.</param>
/// <param name="ExpiresAtMs">
/// Unix time by the database's clock, so that the clocks of the processes need not agree.
/// </param>
public sealed record LeaseHolderRow(long Token, string Role, string Process, long ExpiresAtMs);

public sealed record LeaseRow(string Role, string Name, long Token);

internal sealed class LeaseTables : IEntityTypeConfiguration<LeaseHolderRow>, IEntityTypeConfiguration<LeaseRow>
{
    public void Configure(EntityTypeBuilder<LeaseHolderRow> builder) =>
        builder.ToTable("lease_holders").HasKey(holder => holder.Token);

    public void Configure(EntityTypeBuilder<LeaseRow> builder)
    {
        builder.ToTable("leases").HasKey(lease => new { lease.Role, lease.Name });
        builder.HasOne<LeaseHolderRow>().WithMany().HasForeignKey(lease => lease.Token);
    }
}
