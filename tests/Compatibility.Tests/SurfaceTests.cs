namespace Aggregator.Compatibility.Tests;

public sealed class SurfaceTests
{
    public static MatrixTheoryData<string, string> Parts => new(Release.Versions, Surface.Parts.Keys);

    [Theory]
    [MemberData(nameof(Parts))]
    public async Task All_that_a_release_offered_is_still_there(string version, string part)
    {
        var released = Recorded(version, part);

        var current = await Surface.ReadAsync(Build.Current, part);

        Assert.NotEmpty(released);
        Losses.AssertNone(released.Except(current).Select(line => $"Gone or changed: {line}"));
    }

    private static List<string> Recorded(string version, string part) =>
        [
            .. File.ReadLines(new Release(version).SurfaceFile)
                .Where(line => line.StartsWith($"{part} ", StringComparison.Ordinal)),
        ];
}
