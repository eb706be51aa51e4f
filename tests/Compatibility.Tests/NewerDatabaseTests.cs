namespace Aggregator.Compatibility.Tests;

public sealed class NewerDatabaseTests
{
    [Theory]
    [InlineData("sqlite", "serve --urls http://127.0.0.1:0")]
    [InlineData("sqlite", "keys create --role viewer")]
    [InlineData("postgres", "serve --urls http://127.0.0.1:0")]
    [InlineData("postgres", "keys create --role viewer")]
    public async Task A_database_of_a_newer_version_is_refused_and_left_as_it_is(string kind, string command)
    {
        using var database = await new Release("1.0.0").RestoreAsync(kind);
        await database.ExecuteAsync(
            """INSERT INTO "__EFMigrationsHistory" VALUES ('29990101000000_Future', '99.0.0')"""
        );
        var tables = await database.ReadAllAsync();
        var file = database.ReadFile();

        await using var process = new ChildProcess(Build.Current.Command([.. command.Split(' '), .. database.Options]));

        Assert.Equal(1, await process.WaitForExitAsync());
        Assert.StartsWith("aggregator: The database was written by a newer version", process.Log);
        Assert.Contains("29990101000000_Future", process.Log);
        Assert.Equal("", process.Output);
        Assert.Equal(file, database.ReadFile());
        Assert.True(JsonNode.DeepEquals(tables, await database.ReadAllAsync()), "The tables have changed.");
    }
}
