using Aggregator.Compatibility.Tests;
using Xunit.Runner.InProc.SystemConsole;

// The script `record` takes the first way, and test runners the second.
if (args is ["record", var buildFolder, var sourceFolder])
{
    await Recorder.RecordAsync(new Build(buildFolder, sourceFolder));
    return 0;
}

return await ConsoleRunner.Run(args);
