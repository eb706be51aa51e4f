using Aggregator.Domain;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Aggregator.Storage;

internal sealed class NoticeTables : IEntityTypeConfiguration<AlertRecord>, IEntityTypeConfiguration<RejectionRecord>
{
    public void Configure(EntityTypeBuilder<AlertRecord> builder)
    {
        builder.ToTable("alerts").HasIndex(alert => alert.IsPublished).HasFilter("NOT is_published");
        builder.HasIndex(alert => alert.RaisedAt);
    }

    public void Configure(EntityTypeBuilder<RejectionRecord> builder)
    {
        builder.ToTable("rejections").HasIndex(rejection => rejection.IsPublished).HasFilter("NOT is_published");
        builder.HasIndex(rejection => rejection.RejectedAt);
        builder.Property(rejection => rejection.Errors).HasJsonConversion();
    }
}
