using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Xml.Linq;

namespace Aggregator.Architecture.Tests;

/// <summary>A project in <c>src</c>, as its project file and its compiled assembly show it.</summary>
/// <param name="References">The projects that it references itself.</param>
/// <param name="Uses">
/// The full name of every type from another assembly that it uses, and of each member as <c>Type::Member</c>.
/// </param>
/// <param name="Types">The names of its top-level types.</param>
/// <param name="Friends">The assemblies that see its internals.</param>
internal sealed record Project(string Name, string[] References, string[] Uses, string[] Types, string[] Friends)
{
    public static IReadOnlyList<Project> All { get; } =
    [.. Directory.GetDirectories(SourceFolder()).SelectMany(ProjectFiles).Select(Read)];

    public static Project Named(string name) => All.Single(project => project.Name == name);

    private static string[] ProjectFiles(string folder) => Directory.GetFiles(folder, "*.csproj");

    private static string SourceFolder()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Aggregator.sln")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests run outside a checkout.");
        }

        return Path.Combine(folder.FullName, "src");
    }

    private static Project Read(string projectFile)
    {
        var name = Path.GetFileNameWithoutExtension(projectFile);
        var xml = XElement.Load(projectFile);
        var references = xml.Descendants("ProjectReference")
            .Select(reference => Path.GetFileNameWithoutExtension((string)reference.Attribute("Include")));
        var assembly = (string)xml.Descendants("AssemblyName").SingleOrDefault() ?? $"Aggregator.{name}";

        using var file = new PEReader(File.OpenRead(Path.Combine(AppContext.BaseDirectory, $"{assembly}.dll")));
        var metadata = file.GetMetadataReader();
        return new(name, [.. references], [.. UsesIn(metadata)], [.. TypesIn(metadata)], [.. FriendsIn(metadata)]);
    }

    private static IEnumerable<string> UsesIn(MetadataReader metadata)
    {
        var types = metadata.TypeReferences.Select(type => NameOf(metadata, type));
        var members = metadata.MemberReferences.Select(member => NameOf(metadata, member));
        return types.Concat(members.Where(name => name is not null));
    }

    /// <summary>Leaves out generated types: the compiler's, and the migrations of the two databases.</summary>
    private static IEnumerable<string> TypesIn(MetadataReader metadata) =>
        metadata
            .TypeDefinitions.Select(metadata.GetTypeDefinition)
            .Where(type => metadata.GetString(type.Namespace).StartsWith("Aggregator.", StringComparison.Ordinal))
            .Where(type => !metadata.GetString(type.Namespace).Contains(".Migrations.", StringComparison.Ordinal))
            .Select(type => metadata.GetString(type.Name))
            .Where(name => !name.StartsWith('<'));

    private static IEnumerable<string> FriendsIn(MetadataReader metadata)
    {
        const string Constructor = "System.Runtime.CompilerServices.InternalsVisibleToAttribute::.ctor";
        var attributes = metadata.GetAssemblyDefinition().GetCustomAttributes().Select(metadata.GetCustomAttribute);
        foreach (var attribute in attributes.Where(one => one.Constructor.Kind == HandleKind.MemberReference))
        {
            if (NameOf(metadata, (MemberReferenceHandle)attribute.Constructor) == Constructor)
            {
                // An attribute's arguments follow a prolog of two bytes.
                var arguments = metadata.GetBlobReader(attribute.Value);
                arguments.ReadUInt16();
                yield return arguments.ReadSerializedString();
            }
        }
    }

    private static string NameOf(MetadataReader metadata, TypeReferenceHandle handle)
    {
        var type = metadata.GetTypeReference(handle);
        return $"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}";
    }

    /// <summary>Null for a member of a constructed generic type, whose type is among the uses all the same.</summary>
    private static string NameOf(MetadataReader metadata, MemberReferenceHandle handle)
    {
        var member = metadata.GetMemberReference(handle);
        return member.Parent.Kind == HandleKind.TypeReference
            ? $"{NameOf(metadata, (TypeReferenceHandle)member.Parent)}::{metadata.GetString(member.Name)}"
            : null;
    }
}
