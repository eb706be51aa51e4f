namespace Aggregator.Formats.Tests;

/// <summary>Cells as people type them or paste them in.</summary>
public class TypedCellTests
{
    [Theory]
    [InlineData("3x32A", 22.08)]
    [InlineData("3 × 32\u00a0A", 22.08)]
    [InlineData("1x16a", 3.68)]
    public void A_rating_may_be_phases_and_amperes(string rating, double kilowatts)
    {
        using var street = new Street(("feeders.csv", $"feeder_id,parent_id,max_kw\nstreet,,{rating}\n"));

        Assert.Equal(kilowatts, street.Read().Feeders.Single().Rating.Max.Value.Kilowatts, 1e-6);
        Assert.Contains("230 V a phase", Assert.Single(street.Notes));
    }

    [Fact]
    public void A_current_without_phases_is_refused_with_the_way_to_write_it()
    {
        using var street = new Street(("feeders.csv", "feeder_id,parent_id,max_kw\nstreet,,32A\n"));

        Assert.Contains("like 3x32A", Assert.Single(street.Faults()).Problem);
    }

    [Fact]
    public void A_feeder_is_found_whichever_space_its_name_has()
    {
        using var street = new Street(
            ("feeders.csv", "feeder_id,parent_id,max_kw\nOld\u00a0Yard,,20\nstreet,Old Yard,10\n")
        );

        Assert.Equal("Old Yard", street.Read().Feeders.Single(feeder => feeder.Id == "street").ParentId);
    }
}
