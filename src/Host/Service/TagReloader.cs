using Aggregator.Domain;
using Aggregator.Gateways.Ocpp;
using Aggregator.Storage;

namespace Aggregator.Host.Service;

/// <summary>
/// Keeps <c>Ocpp:AllowedTags</c> in step with the settings files. It compares their text, since a watcher misses a file
/// that is replaced behind a link or on a mounted volume.
/// </summary>
/// <param name="readAgain">Reads all sources of settings afresh.</param>
internal sealed partial class TagReloader(
    Func<ConfigurationManager> readAgain,
    IConfiguration configuration,
    OcppSettings settings,
    AlertStore alerts,
    ILogger<TagReloader> log
) : BackgroundService
{
    public const string NotReloadedAlert = "tags-not-reloaded";

    private const string Setting = $"{OcppSettings.Section}:{nameof(OcppSettings.AllowedTags)}";

    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(500);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var sources = ((IConfigurationRoot)configuration).Providers.OfType<FileConfigurationProvider>();
        string[] paths = [.. sources.Select(provider => PathOf(provider.Source)).OfType<string>()];
        string? seen = null;
        string? handled = null;
        using var timer = new PeriodicTimer(LookEvery);
        while (paths.Length > 0 && await timer.WaitForNextTickAsync(stoppingToken))
        {
            // A file that is being written differs from one look to the next.
            var text = string.Join('\0', paths.Select(TextOf));
            if (text == seen && text != handled && await TryHandleAsync(stoppingToken))
            {
                handled = text;
            }

            seen = text;
        }
    }

    private static string? PathOf(FileConfigurationSource source) =>
        source.FileProvider?.GetFileInfo(source.Path ?? "").PhysicalPath;

    private static string TextOf(string path)
    {
        try
        {
            return File.Exists(path) ? File.ReadAllText(path) : "";
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return failure.Message;
        }
    }

    [LoggerMessage(LogLevel.Information, "Ocpp:AllowedTags is reloaded. Who may charge: {Who}.")]
    private static partial void LogReloaded(ILogger logger, string who);

    [LoggerMessage(LogLevel.Warning, "{Detail}")]
    private static partial void LogRefused(ILogger logger, string detail);

    /// <summary>False if a refusal could not be stored as an alert yet.</summary>
    private async Task<bool> TryHandleAsync(CancellationToken cancellation)
    {
        if (Reload() is not { } fault)
        {
            return true;
        }

        var detail = $"The changed settings cannot be used, so the allowed tags stay as they were. {fault}";
        LogRefused(log, detail);
        try
        {
            await alerts.RaiseAsync(NotReloadedAlert, detail, feederId: null, sessionId: null, cancellation);
            return true;
        }
        catch (Exception failure) when (Database.IsOutage(failure))
        {
            return false;
        }
    }

    /// <returns>Why the settings cannot be used, or null.</returns>
    private string? Reload()
    {
        try
        {
            using var fresh = readAgain();
            var tags = fresh.GetSection(OcppSettings.Section).ReadSettings<OcppSettings>().AllowedTags;
            if (tags.SequenceEqual(settings.AllowedTags))
            {
                return null;
            }

            // A lost file or a misspelt section must not open the chargers. An empty list comes as an empty value.
            if (tags.Count == 0 && fresh[Setting] is null)
            {
                return $"{Setting} is missing. To let everyone charge, set it to [].";
            }

            settings.AllowedTags = tags;
            var who = tags.Count == 0 ? "everyone" : $"{tags.Count} tags";
            LogReloaded(log, who);
            return null;
        }
        catch (Exception failure) when (failure is UsageException or IOException or UnauthorizedAccessException)
        {
            return failure.Message;
        }
    }
}
