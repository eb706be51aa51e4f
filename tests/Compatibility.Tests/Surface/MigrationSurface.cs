using System.Collections;
using System.Reflection;
using System.Runtime.Loader;
using System.Security.Cryptography;
using System.Text;
using Microsoft.EntityFrameworkCore.Migrations;
using Microsoft.EntityFrameworkCore.Migrations.Operations;

namespace Aggregator.Compatibility.Tests;

/// <summary>A digest of what each migration does. Its source may be moved or formatted without changing that.</summary>
internal static class MigrationSurface
{
    public static List<string> Read(Build build)
    {
        var context = new AssemblyLoadContext(build.Folder);
        var assemblies = Directory
            .GetFiles(build.Folder, "Aggregator.*.dll")
            .Where(file => !Path.GetFileName(file).Contains("Test", StringComparison.Ordinal))
            .Select(context.LoadFromAssemblyPath)
            .ToList();
        var storage = assemblies.Single(assembly => assembly.GetName().Name == "Aggregator.Storage");
        List<string> lines = [];
        foreach (var type in storage.GetTypes().Where(type => type.IsSubclassOf(typeof(Migration))))
        {
            var operations = Describe(((Migration)Activator.CreateInstance(type)).UpOperations);
            var digest = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(operations)));
            lines.Add($"{type.GetCustomAttribute<MigrationAttribute>().Id} {digest}");
        }

        return lines;
    }

    private static string Describe(object value) =>
        value switch
        {
            MigrationOperation operation => $"{operation.GetType().Name}({string.Join(' ', Settings(operation))})",
            IEnumerable items and not string => string.Join(',', items.Cast<object>().Select(Describe)),
            _ => FormattableString.Invariant($"{value}"),
        };

    /// <summary>Those left at their default are skipped, so that a new property in EF Core changes nothing.</summary>
    private static IEnumerable<string> Settings(MigrationOperation operation)
    {
        var properties = operation
            .GetType()
            .GetProperties()
            .Where(property => property.GetIndexParameters().Length == 0)
            .Select(property => (property.Name, Value: Describe(property.GetValue(operation))))
            .Where(property => property.Value is not ("" or "False"));
        var annotations = operation
            .GetAnnotations()
            .Select(annotation => (annotation.Name, Value: Describe(annotation.Value)));
        return properties.Concat(annotations).Select(both => $"{both.Name}={both.Value}").Order(StringComparer.Ordinal);
    }
}
