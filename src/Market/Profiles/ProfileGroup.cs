using System.Numerics;

namespace Aggregator.Market;

/// <summary>A profile, the prices at which it is optimal, and what it costs in each scenario.</summary>
internal sealed record GroupMember(double[] Prices, double[] Profile, double[] Costs);

/// <summary>
/// Chooses a few profiles so that, over many price scenarios, the best of them costs as little as possible on average.
/// </summary>
/// <remarks>
/// <para>
/// That is a facility location problem. The search starts with a greedy choice among the optima of a few scenarios, and
/// improves that as k-means does: each scenario goes to the profile that serves it best, and each profile is replaced
/// by the best one for all its scenarios together. Cost is linear in price, so that is the optimum at their mean price:
/// one solve, however many they are.
/// </para>
/// <para>Each profile costs about five solves: two for candidates, and one in each of three rounds.</para>
/// </remarks>
internal static class ProfileGroup
{
    private const int Rounds = 3;

    /// <summary>
    /// At most <paramref name="count"/> different profiles, of which the optimum at the forecast is the first.
    /// </summary>
    /// <param name="cheapest">The optimal profile at some prices.</param>
    public static List<GroupMember> Choose(
        double[] forecast,
        double[][] scenarios,
        int count,
        Func<double[], double[]> cheapest
    )
    {
        var baseline = OptimalAt(forecast);
        List<GroupMember> candidates = [];
        var group = FillFromCandidates([baseline]);
        for (var round = 0; round < Rounds; round++)
        {
            var improved = MeanPrices(group, scenarios).Skip(1).OfType<double[]>().Select(OptimalAt).ToList();

            // A profile that has come to equal another saves nothing, and its place goes to a candidate.
            group = FillFromCandidates(Fill([baseline], improved, count));
        }

        return group;

        List<GroupMember> FillFromCandidates(List<GroupMember> members)
        {
            candidates.AddRange(
                scenarios.Skip(candidates.Count).Take(2 * (count - members.Count)).Select(OptimalAt).ToList()
            );
            return Fill(members, candidates, count);
        }

        GroupMember OptimalAt(double[] prices)
        {
            var profile = cheapest(prices);
            return new(prices, profile, Array.ConvertAll(scenarios, scenario => Dot(scenario, profile)));
        }
    }

    /// <summary>
    /// Adds the candidate that saves most, again and again, while the group is not full and one saves anything.
    /// </summary>
    private static List<GroupMember> Fill(List<GroupMember> group, List<GroupMember> candidates, int count)
    {
        double[] least = [.. group[0].Costs];
        group.ForEach(Lower);
        while (group.Count < count && candidates.MaxBy(Saving) is { } next && Saving(next) > 0)
        {
            group.Add(next);
            Lower(next);
        }

        return group;

        void Lower(GroupMember member)
        {
            for (var scenario = 0; scenario < least.Length; scenario++)
            {
                least[scenario] = double.MinNative(least[scenario], member.Costs[scenario]);
            }
        }

        double Saving(GroupMember candidate)
        {
            var saving = 0.0;
            var costs = candidate.Costs;
            for (var scenario = 0; scenario < least.Length; scenario++)
            {
                saving += double.MaxNative(0, least[scenario] - costs[scenario]);
            }

            return saving;
        }
    }

    /// <summary>
    /// For each member, the mean of the scenarios in which it is the cheapest, or null if there are none.
    /// </summary>
    private static IEnumerable<double[]?> MeanPrices(List<GroupMember> group, double[][] scenarios)
    {
        var sums = group.ConvertAll(member => new double[member.Prices.Length]);
        var counts = new int[group.Count];
        for (var scenario = 0; scenario < scenarios.Length; scenario++)
        {
            var best = 0;
            for (var member = 1; member < group.Count; member++)
            {
                best = group[member].Costs[scenario] < group[best].Costs[scenario] ? member : best;
            }

            var sum = sums[best];
            var prices = scenarios[scenario];
            counts[best]++;
            for (var slot = 0; slot < sum.Length; slot++)
            {
                sum[slot] += prices[slot];
            }
        }

        return sums.Zip(counts, (sum, count) => count == 0 ? null : Array.ConvertAll(sum, total => total / count));
    }

    private static double Dot(double[] prices, double[] profile)
    {
        var sums = Vector<double>.Zero;
        var slot = 0;
        for (; slot <= prices.Length - Vector<double>.Count; slot += Vector<double>.Count)
        {
            sums += new Vector<double>(prices, slot) * new Vector<double>(profile, slot);
        }

        var sum = Vector.Sum(sums);
        for (; slot < prices.Length; slot++)
        {
            sum += prices[slot] * profile[slot];
        }

        return sum;
    }
}
