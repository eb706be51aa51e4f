using System.Diagnostics.CodeAnalysis;
using Aggregator.Flexibility;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace Aggregator.Bench;

/// <summary>
/// Takes the median time of one piece of work with BenchmarkDotNet, in this process, so that all contestants share one
/// input.
/// </summary>
[SuppressMessage("Performance", "CA1822", Justification = "BenchmarkDotNet needs public instance methods.")]
public class Contest
{
    private static Action? _prepare;
    private static Action? _work;

    /// <summary>
    /// Warm: repeated until the times settle. No collection is forced between runs, so the times include the collector.
    /// </summary>
    internal static TimeSpan Warm(Action work) =>
        Time(
            Job.Default.WithGcForce(false)
                .WithIterationTime(TimeInterval.FromMilliseconds(250))
                .WithMinInvokeCount(1)
                .WithUnrollFactor(1)
                .WithWarmupCount(6)
                .WithIterationCount(11),
            work
        );

    /// <summary>For slow work that needs a fresh start each time.</summary>
    internal static TimeSpan Each(int runs, Action work, Action? prepare = null)
    {
        _prepare = prepare;
        return Time(
            Job.Default.WithStrategy(RunStrategy.ColdStart).WithIterationCount(runs),
            work,
            prepare is null ? typeof(Contest) : typeof(Prepared)
        );
    }

    internal static TimeSpan Engine(FlexibilitySet set, double[] prices, bool fair) =>
        Warm(() => set.Cheapest(prices, new SolveOptions { ShareFairly = fair }));

    [Benchmark]
    public void Work() => _work?.Invoke();

    private static TimeSpan Time(Job job, Action work, Type? type = null)
    {
        _work = work;
        var config = ManualConfig
            .CreateEmpty()
            .AddJob(job.WithToolchain(new InProcessEmitToolchain(TimeSpan.FromMinutes(20), logOutput: false)))
            .AddLogger(NullLogger.Instance)
            .WithArtifactsPath(Path.Combine(Path.GetTempPath(), "aggregator-bench"))
            .WithOptions(ConfigOptions.DisableLogFile);
        var summary = BenchmarkRunner.Run(type ?? typeof(Contest), config);
        return summary.Reports is [{ ResultStatistics: { } times }]
            ? TimeSpan.FromMicroseconds(times.Median / 1000)
            : throw new InvalidOperationException(
                "The benchmark did not run. "
                    + $"{string.Join(' ', summary.ValidationErrors.Select(error => error.Message))}"
            );
    }

    public class Prepared : Contest
    {
        [IterationSetup]
        public void Prepare() => _prepare?.Invoke();
    }
}
