using System.Text;
using Aggregator.Formats.Chargers;

namespace Aggregator.Formats.Tests;

public sealed class SiteSheetTests
{
    private const string Garage = "main<:43.47 | floor<main:22.08 | a<floor:11.04/3 | b<floor:7.36/1";

    [Theory]
    [InlineData(
        "feeder_id,parent_id,charger_id,rating\nmain,,,3x63A\nfloor,main,,3x32A\nfloor,,a,3x16A\nfloor,,b,1x32A"
    )]
    [InlineData(
        "Type;Name;Parent;Rating\nFeeder;main;;43,47 kW\nFeeder;floor;main;3 × 32 A\nCharger;a;floor;3x16\nCharger;b;floor;1x32A"
    )]
    [InlineData(
        "Our garage\nCharge point ID,Circuit,Fed from,Fuse,Current (A),Phases\n,main,,3x63A,,\na,floor,main,3x32A,16,3\nb,floor,,3x32A,32,1\nTotal,,,,48,"
    )]
    [InlineData(
        "feederId,parentId,maxKw,chargerId,maxPowerKw,phases\nmain,,43.47,,,\nfloor,main,22.08,,,\nfloor,,,a,11.04,3\nfloor,,,b,7360 W,1"
    )]
    public void The_usual_layouts_give_the_same_site(string csv) =>
        Assert.Equal(Garage, Text(Encoding.UTF8.GetBytes(csv)));

    [Fact]
    public void Feeders_and_chargers_may_have_a_sheet_each()
    {
        var workbook = Xlsx.Of(
            [
                ["Feeder", "Parent", "Max kW"],
                ["main", "", 43.47],
                ["floor", "main", "3x32A"],
            ],
            [
                ["ID", "Feeder", "Power (kW)", "Phases"],
                ["a", "floor", 11.04, 3],
                ["b", "floor", 7.36, 1],
            ]
        );

        Assert.Equal(Garage, Text(workbook));
    }

    [Theory]
    [InlineData("a,main,63,11 kW,,", "line 2, column 3 (fuse): \"63\" may be amperes or kW")]
    [InlineData("a,main,63A,11 kW,3,", "line 2, column 3 (fuse): a current needs its phases")]
    [InlineData("a,main,3x63A,fast,,", "line 2, column 4 (rating): \"fast\" is not a number")]
    [InlineData("a,main,3x63A,3x16A,1,", "line 2: the rating is for 3 phases, but the row says 1")]
    [InlineData("a,main,3x63A,11 kW,4,", "line 2, column 5 (phases): the number of phases")]
    [InlineData(",main,3x63A,11 kW,,", "line 2: a charger's id is needed")]
    [InlineData("a,,3x63A,11 kW,,", "line 2: this row has a feeder's rating")]
    [InlineData("a,main,3x63A,11 kW,,1.23457E+15", "line 2, column 6 (password): the spreadsheet has rounded")]
    [InlineData("a,main,3x63A,11 kW,,\na,main,,11 kW,,", "line 3: the charger \"a\" is already in line 2")]
    [InlineData(
        "a,main,3x63A,11 kW,,\nb,main,3x64A,11 kW,,",
        "line 3: the feeder \"main\" has another rating in line 2"
    )]
    public void A_bad_row_is_named_with_its_cause(string rows, string fault)
    {
        var bytes = Encoding.UTF8.GetBytes($"charger,feeder,fuse,rating,phases,password\n{rows}");

        var refusal = Assert.Throws<BadInputException>(() => Text(bytes));

        Assert.Contains(fault, refusal.Message, StringComparison.Ordinal);
    }

    private static string Text(byte[] bytes)
    {
        var sheet = SiteSheetReader.Read(bytes, "garage", new());
        FormattableString[] parts =
        [
            .. sheet.Feeders.Select(row => (FormattableString)$"{row.Id}<{row.ParentId}:{row.Rating?.Kilowatts}"),
            .. sheet.Chargers.Select(row =>
                (FormattableString)$"{row.Id}<{row.FeederId}:{row.Rating?.Kilowatts}/{row.Phases}"
            ),
        ];
        return string.Join(" | ", parts.Select(FormattableString.Invariant));
    }
}
