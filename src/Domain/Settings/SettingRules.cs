using System.Collections;
using System.ComponentModel.DataAnnotations;

namespace Aggregator.Domain;

/// <summary>
/// A group of settings whose rules are data annotations. A rule that spans several of them goes in
/// <see cref="IValidatableObject.Validate"/>. Each message begins with the setting's name, and quotes no secret.
/// </summary>
public interface ISettings;

public static class SettingRules
{
    /// <summary>
    /// One sentence for each broken rule, which begins with the setting's path within the group. Validating the object
    /// as a whole would skip nested groups, and the rules that span settings as soon as another is broken.
    /// </summary>
    public static List<string> Faults(this ISettings settings)
    {
        List<string> faults = [];
        if (settings is IValidatableObject validatable)
        {
            faults.AddRange(validatable.Validate(new(settings)).Select(result => $"{result}"));
        }

        foreach (var property in settings.GetType().GetProperties().Where(property => property.CanWrite))
        {
            var value = property.GetValue(settings);
            List<ValidationResult> results = [];
            Validator.TryValidateProperty(value, new(settings) { MemberName = property.Name }, results);
            faults.AddRange(results.Select(result => $"{result}"));
            faults.AddRange(FaultsWithin(value).Select(fault => $"{property.Name}:{fault}"));
        }

        return faults;
    }

    private static IEnumerable<string> FaultsWithin(object? value) =>
        value switch
        {
            ISettings group => group.Faults(),
            IEnumerable<ISettings> list => list.SelectMany(
                (item, index) => item.Faults().Select(fault => $"{index}:{fault}")
            ),
            IDictionary named => named
                .Keys.Cast<object>()
                .SelectMany(name => FaultsWithin(named[name]).Select(fault => $"{name}:{fault}")),
            _ => [],
        };
}
