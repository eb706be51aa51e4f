using System.Text;
using Aggregator.Formats.Importing;
using Aggregator.Formats.Prices;
using Aggregator.Formats.Sessions;
using Aggregator.Planning;

namespace Aggregator.Formats.Tests;

/// <summary>Damages good files at random. A reader must then give a sound result or a message, and never any other exception.</summary>
public class FuzzTests
{
    /// <summary>Set FUZZ_ROUNDS for a longer hunt. Each round is its own seed.</summary>
    private static readonly int Rounds = int.TryParse(Environment.GetEnvironmentVariable("FUZZ_ROUNDS"), out var rounds)
        ? rounds
        : 1500;

    private static readonly ImportOptions Options = new()
    {
        Zone = "AT",
        Reading = new() { TimeZone = TimeZones.Find("Europe/Vienna") },
    };

    private static readonly string[] Pieces =
    [
        ",",
        ";",
        "\t",
        "\"",
        "\n",
        "\r",
        " ",
        "-",
        ".",
        ":",
        "/",
        "+",
        "'",
        "\0",
        "0",
        "9",
        "99999999999",
        "e308",
        "NaN",
        "NA",
        "Z",
        " - ",
        "é",
        "٣",
        "７",
        "\uffff",
        "[",
        "]",
        "{",
        "}",
        "null",
        "\\ud800",
        "<",
        "24:00",
        "0001",
        "9999",
        "+14:00",
        "2026-10-25 02:30",
        "2026-03-29 02:30",
    ];

    [Fact]
    public void Scenario_files()
    {
        using var street = new Street();
        var files = Street.Files.ToArray();
        Fuzz(random =>
        {
            var (name, text) = files[random.Next(files.Length)];
            File.WriteAllBytes(street[name], Damage(Encoding.UTF8.GetBytes(text), random));
            try
            {
                var input = street.Read(Options.Reading);
                Assert.Equal(input.Sessions.Count, Planner.Plan(input).Schedules.Count);
            }
            finally
            {
                File.WriteAllText(street[name], text);
            }
        });
    }

    [Fact]
    public void Session_exports()
    {
        var workbook = Xlsx.Of([
            ["Start", "End", "kWh"],
            [new DateTime(2026, 1, 16, 7, 0, 0), new DateTime(2026, 1, 17, 7, 0, 0), 12.5],
        ]);
        byte[][] exports = [workbook, .. Samples.Sessions.Select(Encoding.UTF8.GetBytes)];
        Fuzz(random =>
            Assert.All(
                SessionImport.Read(Damage(exports[random.Next(exports.Length)], random), "export", Options).Sessions,
                session =>
                    Assert.True(
                        session.Departure > session.Arrival && session.MinEnergyKwh >= 0 && session.MaxPowerKw > 0
                    )
            )
        );
    }

    [Fact]
    public void Price_exports() =>
        Fuzz(random =>
        {
            var export = Encoding.UTF8.GetBytes(Samples.Prices[random.Next(Samples.Prices.Length)]);
            var prices = PriceImport.Read(Damage(export, random), "export", Options).Prices;
            Assert.All(prices, price => Assert.True(price.End > price.Start && double.IsFinite(price.PerMwh)));
            Assert.All(prices.Zip(prices.Skip(1)), pair => Assert.True(pair.First.End <= pair.Second.Start));
        });

    private static void Fuzz(Action<Random> read)
    {
        var refused = 0;
        for (var seed = 0; seed < Rounds; seed++)
        {
            var exception = Record.Exception(() => read(new Random(seed)));
            Assert.True(exception is null or BadInputException { Faults.Count: > 0 }, $"seed {seed}: {exception}");
            refused += exception is null ? 0 : 1;
        }

        // Damage that always or never gets through would test only half of a reader.
        Assert.InRange(refused, Rounds / 20, Rounds * 19 / 20);
    }

    private static byte[] Damage(byte[] bytes, Random random)
    {
        for (var edits = random.Next(1, 4); edits > 0; edits--)
        {
            var (at, from) = (random.Next(bytes.Length + 1), random.Next(bytes.Length + 1));
            byte[] inserted = random.Next(6) switch
            {
                0 => [],
                1 => [(byte)random.Next(256)],
                2 => bytes[from..Math.Min(bytes.Length, from + random.Next(60))],
                3 => [(byte)('0' + random.Next(10))],
                _ => Encoding.UTF8.GetBytes(Pieces[random.Next(Pieces.Length)]),
            };
            var removed = random.Next(30) switch
            {
                0 => bytes.Length,
                < 10 => 0,
                < 20 => inserted.Length,
                _ => random.Next(8),
            };
            bytes = [.. bytes[..at], .. inserted, .. bytes[Math.Min(bytes.Length, at + removed)..]];
        }

        return bytes;
    }
}
