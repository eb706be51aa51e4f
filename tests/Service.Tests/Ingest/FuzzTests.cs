using System.Text;
using System.Text.RegularExpressions;
using Aggregator.Domain;
using Aggregator.Ingest;
using Microsoft.Extensions.DependencyInjection;

namespace Aggregator.Service.Tests;

/// <summary>Damages valid messages at random. Each seed is one case, so a failure repeats.</summary>
public sealed partial class FuzzTests
{
    private static readonly string[] Values =
    [
        "null",
        "true",
        "0",
        "-0.0",
        "-1",
        "1e308",
        "-1e999",
        "5e-324",
        "9223372036854775808",
        "0.5",
        "\"\"",
        "\"\\u0000\"",
        "\"\\udc00\"",
        "\"\\uffff\"",
        "[]",
        "{}",
        "[null]",
        "[[]]",
        "\"0001-01-01T00:00:00+14:00\"",
        "\"9999-12-31T23:59:59.99999999999-14:00\"",
        "\"2026-01-15T24:00:60+99:99\"",
        "\"2000-01-01T00:00Z\"",
        "\"2100-01-01T00:00Z\"",
        "\"2026-01-15T12:00:00.0000001Z\"",
        $"\"{new string('x', 300)}\"",
        new('[', 100),
    ];

    [Fact]
    public void Any_bytes_are_either_refused_with_a_reason_or_can_be_merged()
    {
        var (state, taken) = (new InputState(), 0);
        const int Cases = 30_000;
        for (var seed = 0; seed < Cases; seed++)
        {
            var (kind, body) = Damaged(seed);
            var read = MessageReader.Read(kind, body, (BodyShape)(seed % 3), Now);

            Assert.True(read.Messages.Count == 0 || read.Errors.Count == 0, $"Seed {seed}");
            Assert.True(read.Messages.Count + read.Errors.Count > 0 || body is [(byte)'[', ..], $"Seed {seed}");
            Assert.Distinct(read.Errors.Select(error => error.Field));
            foreach (var message in read.Messages)
            {
                state.Apply(message);
                taken++;
            }
        }

        Assert.InRange(taken, Cases / 20, Cases / 2);
    }

    [Fact]
    public async Task PostgreSQL_stores_whatever_is_taken_and_whatever_is_refused()
    {
        await using var service = await TestService.StartAsync(
            TestService.InboundOnly,
            ("Database", await PostgresServer.SharedDatabaseAsync())
        );
        var inbox = service.Services.GetRequiredService<Inbox>();
        var cases = Enumerable.Range(0, 3_000).Select(Damaged).ToList();

        var receipts = await Task.WhenAll(
            cases.Select(sample => inbox.SubmitAsync(sample.Kind, sample.Body, BodyShape.OneMessage, null, Cancel))
        );

        var reads = cases.ConvertAll(sample => MessageReader.Read(sample.Kind, sample.Body, BodyShape.OneMessage, Now));
        Assert.Equal(reads.Select(read => read.Errors), receipts.Select(receipt => receipt.Errors));
        Assert.Equal(reads.Count(read => read.Errors.Count > 0), (await service.RowsAsync<RejectionRecord>()).Count);
        Assert.Equal(
            StateText.Of(StateText.Merged(reads.SelectMany(read => read.Messages))),
            await StateText.OfAsync(service.Database)
        );
    }

    private static (MessageKind Kind, byte[] Body) Damaged(int seed)
    {
        var random = new Random(seed);
        var message = new RandomMessages(random).Next();
        var text = Value()
            .Replace(Json(message), value => random.Next(6) == 0 ? Values[random.Next(Values.Length)] : value.Value);
        var bytes = Encoding.UTF8.GetBytes(text).ToList();
        var at = random.Next(bytes.Count);
        switch (random.Next(6))
        {
            case 0:
                bytes[at] = (byte)random.Next(256);
                break;
            case 1:
                bytes.RemoveRange(at, random.Next(bytes.Count - at + 1));
                break;
            case 2:
                bytes.InsertRange(random.Next(bytes.Count), bytes[at..]);
                break;
        }

        return (MessageKind.Of(message), [.. bytes]);
    }

    [GeneratedRegex("""(?<=":)("[^"]*"|[-0-9.a-z]+|\[\])""")]
    private static partial Regex Value();
}
