using Aggregator.Dispatch.Safety;
using Aggregator.Flexibility;

namespace Aggregator.Dispatch.Tests.Logic;

public sealed class FeederLedgerTests
{
    private const int Minutes = 40;

    [Fact]
    public void The_least_room_equals_that_of_a_table_with_one_cell_a_minute()
    {
        Random random = new(1);
        for (var trial = 0; trial < 200; trial++)
        {
            var (ledger, booked, headroom, now) = (
                new FeederLedger("f", null),
                new long[Minutes],
                new long?[Minutes],
                0
            );
            for (var step = 0; step < 60; step++)
            {
                var (from, until) = Range(random, now);
                var amount = random.Next(-3, 4);
                switch (random.Next(10))
                {
                    case 0:
                        ledger.SetHeadroom(
                            new("f", null) { Limits = [new(At(from), At(until), new(new Power(amount + 3)))] },
                            At(now)
                        );
                        headroom =
                        [
                            .. Enumerable
                                .Range(0, Minutes)
                                .Select(minute => from <= minute && minute < until ? amount + 3L : (long?)null),
                        ];
                        break;
                    case 1:
                        ledger.ForgetBefore(At(now = Math.Min(now + 2, Minutes - 1)));
                        break;
                    default:
                        ledger.Book(At(from), At(until), new(amount));
                        Enumerable.Range(from, until - from).ToList().ForEach(minute => booked[minute] += amount);
                        break;
                }

                (from, until) = Range(random, now);
                var expected = Enumerable.Range(from, until - from).Min(minute => headroom[minute] - booked[minute]);
                Assert.Equal(expected, ledger.Tightest(At(from), At(until))?.Residual.Milliwatts);
            }
        }
    }

    private static DateTimeOffset At(int minute) => Street.Noon.AddMinutes(minute);

    private static (int From, int Until) Range(Random random, int now) =>
        random.Next(now, Minutes) is var from ? (from, random.Next(from, Minutes) + 1) : default;
}
