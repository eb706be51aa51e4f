using Aggregator.Domain;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Options;

namespace Aggregator.Storage;

/// <summary>How every project that runs in the service binds its settings, and has them validated at start.</summary>
public static class SettingsSetup
{
    /// <summary>The message for a <c>Range</c> of a setting that stands outside any section.</summary>
    public const string NumberRule = "{0} must be a number from {1} to {2}.";

    /// <summary>Binds settings as options that are validated at start. Services take them as a plain object.</summary>
    /// <param name="source">A section, or the whole configuration for settings that stand outside any.</param>
    /// <param name="name">Tells apart several groups of one type.</param>
    /// <returns>The values before validation, for choosing what else to register.</returns>
    public static T AddSettings<T>(this IServiceCollection services, IConfiguration source, string name = "")
        where T : class, ISettings, new()
    {
        var form = new SettingsForm(source, typeof(T));
        services.RefuseAtStart(form.Faults);
        services.AddOptions<T>(name).Bind(form.Readable).ValidateOnStart();
        services.AddSingleton<IValidateOptions<T>>(new RuleValidator<T>(name, form.Prefix));
        services.AddSingleton(provider => provider.GetRequiredService<IOptionsMonitor<T>>().Get(name));
        return form.Readable.Get<T>() ?? new();
    }

    /// <summary>Has faults that were found while registering reported at start, together with all others.</summary>
    public static void RefuseAtStart(this IServiceCollection services, IEnumerable<string> faults)
    {
        foreach (var fault in faults)
        {
            services.AddOptions<EarlyFaults>().Validate(_ => false, fault).ValidateOnStart();
        }
    }

    /// <summary>Runs the validation now. The host would run it only after the database has been migrated.</summary>
    /// <exception cref="UsageException">Names every setting at fault.</exception>
    public static void ValidateSettings(this IServiceProvider services)
    {
        try
        {
            services.GetRequiredService<IStartupValidator>().Validate();
        }
        catch (OptionsValidationException one)
        {
            throw Refusal([one]);
        }
        catch (AggregateException several)
        {
            throw Refusal(several.InnerExceptions.Cast<OptionsValidationException>());
        }
    }

    /// <summary>Reads one group of settings by the service's rules, for a command that starts no service.</summary>
    /// <exception cref="UsageException">Names every setting at fault.</exception>
    public static T ReadSettings<T>(this IConfiguration source)
        where T : class, ISettings, new()
    {
        var services = new ServiceCollection();
        var settings = services.AddSettings<T>(source);
        using var provider = services.BuildServiceProvider();
        provider.ValidateSettings();
        return settings;
    }

    private static UsageException Refusal(IEnumerable<OptionsValidationException> failures) =>
        new(string.Join(Environment.NewLine, failures.SelectMany(failure => failure.Failures)));

    private sealed class EarlyFaults;

    /// <summary>The framework's own validator names our types and properties. Users know configuration paths.</summary>
    private sealed class RuleValidator<T>(string groupName, string prefix) : IValidateOptions<T>
        where T : class, ISettings
    {
        public ValidateOptionsResult Validate(string? name, T options)
        {
            if (name != groupName)
            {
                return ValidateOptionsResult.Skip;
            }

            var faults = options.Faults().ConvertAll(fault => prefix + fault);
            return faults.Count == 0 ? ValidateOptionsResult.Success : ValidateOptionsResult.Fail(faults);
        }
    }
}
