using System.Collections;
using System.ComponentModel;
using Microsoft.Extensions.Configuration;

namespace Aggregator.Storage;

/// <summary>
/// Finds every misspelt name and every value of the wrong type in a part of the configuration, and keeps the rest for
/// binding. The binder itself would stop at the first fault and quote the value, which may be a secret.
/// </summary>
internal sealed class SettingsForm
{
    private readonly Dictionary<string, string?> _readable = [];

    public SettingsForm(IConfiguration source, Type type)
    {
        if (source is IConfigurationSection section)
        {
            Prefix = $"{section.Path}:";
            ReadChildren(section, type);
        }
        else
        {
            ReadTopLevel(source, type);
        }

        Readable = new ConfigurationBuilder().AddInMemoryCollection(_readable).Build();
    }

    /// <summary>What stands before a setting's name in its path.</summary>
    public string Prefix { get; } = "";

    public List<string> Faults { get; } = [];

    /// <summary>The values that can be bound, by their paths without the prefix.</summary>
    public IConfiguration Readable { get; }

    /// <summary>
    /// The top level holds the whole environment, so other names are no fault. A blank value is unset.
    /// </summary>
    private void ReadTopLevel(IConfiguration root, Type type)
    {
        foreach (var property in type.GetProperties().Where(property => property.CanWrite))
        {
            if (!string.IsNullOrWhiteSpace(root[property.Name]))
            {
                ReadValue(root.GetSection(property.Name), property.PropertyType);
            }
        }
    }

    private void ReadChildren(IConfigurationSection section, Type type)
    {
        foreach (var child in section.GetChildren())
        {
            if (TypeOfChild(type, child.Key) is not { } childType)
            {
                Faults.Add($"{child.Path} is unknown. There is no such setting under {Prefix} '{child.Key}'.");
                continue;
            }

            ReadValue(child, childType);
            ReadChildren(child, childType);
        }
    }

    private void ReadValue(IConfigurationSection setting, Type type)
    {
        var converter = TypeDescriptor.GetConverter(type);
        var isSingleValue = converter.CanConvertFrom(typeof(string));

        // An empty list in a JSON file comes as an empty value.
        if (setting.Value is null || (setting.Value.Length == 0 && !isSingleValue))
        {
            return;
        }

        try
        {
            converter.ConvertFromInvariantString(setting.Value);
            _readable[setting.Path[Prefix.Length..]] = setting.Value;
        }
        catch (Exception wrong)
            when (wrong is ArgumentException or FormatException or NotSupportedException or OverflowException)
        {
            Faults.Add($"{setting.Key} must be {Describe(type)}, but the value of '{setting.Path}' is not.");
        }
    }

    private static Type? TypeOfChild(Type parent, string key)
    {
        if (parent.IsAssignableTo(typeof(ICollection)))
        {
            return parent.GenericTypeArguments[^1];
        }

        return parent
            .GetProperties()
            .FirstOrDefault(property =>
                property.CanWrite && property.Name.Equals(key, StringComparison.OrdinalIgnoreCase)
            )
            ?.PropertyType;
    }

    private static string Describe(Type type) =>
        (Nullable.GetUnderlyingType(type) ?? type) switch
        {
            { IsEnum: true } choice => $"one of {string.Join(", ", Enum.GetNames(choice))}",
            { Name: nameof(Double) or nameof(Decimal) } => "a number such as 1.5",
            { Name: nameof(Int32) } => "a whole number",
            { Name: nameof(Boolean) } => "true or false",
            { Name: nameof(TimeSpan) } => "a duration such as 00:05:00",
            { Name: nameof(Uri) } => "an address",
            _ when type.IsAssignableTo(typeof(IList)) => "a list, with its items numbered from 0",
            _ => "a section with named items",
        };
}
