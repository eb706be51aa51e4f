namespace Aggregator.Product.Tests;

/// <summary>The repository's files that are not compiled.</summary>
internal static class Checkout
{
    public static string PathOf(string file) => Path.Combine(SharedMaterial.Checkout, file);

    public static string Read(string file) => File.ReadAllText(PathOf(file));
}
