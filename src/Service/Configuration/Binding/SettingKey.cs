using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Reflection;
using System.Text.Json;

namespace AdaptiveDoa.Service.Configuration;

/// <summary>One key of a section, as its property declares it.</summary>
internal sealed class SettingKey(PropertyInfo property)
{
    public PropertyInfo Property => property;

    public string Name { get; } = NameOf(property.Name);

    public Type Type { get; } = Plain(property.PropertyType);

    public string Description => property.GetCustomAttribute<DescriptionAttribute>()?.Description ?? "";

    public bool IsRequired => property.IsDefined(typeof(RequiredAttribute));

    public bool IsPath => property.IsDefined(typeof(FilePathAttribute));

    /// <summary>Applies to a number, or to every number in a list.</summary>
    public RangeAttribute? Range => property.GetCustomAttribute<RangeAttribute>();

    /// <summary>Applies to text, or to the outermost list.</summary>
    public LengthAttribute? Length => property.GetCustomAttribute<LengthAttribute>();

    public IReadOnlyList<object>? UsedWith => property.GetCustomAttribute<UsedWithAttribute>()?.Choices;

    public static SettingKey[] Of(Type section) =>
        [.. section.GetProperties().Where(property => property.CanWrite).OrderBy(property => property.MetadataToken).Select(property => new SettingKey(property))];

    public static string NameOf(object member) => JsonNamingPolicy.CamelCase.ConvertName(member.ToString()!);

    public static Type Plain(Type type) => Nullable.GetUnderlyingType(type) ?? type;

    /// <summary>The type of a list's items; null for any other type.</summary>
    public static Type? ItemType(Type type) =>
        type.IsArray ? type.GetElementType() : type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IReadOnlyList<>) ? type.GenericTypeArguments[0] : null;

    public static bool IsSection(Type type) => type.IsClass && type != typeof(string) && ItemType(type) is null;

    /// <summary>The range's ends; null for an end that is open.</summary>
    public (double? Least, double? Most) Bounds => Range is { } range ? (End(range.Minimum), End(range.Maximum)) : (null, null);

    public bool Allows(double value) => Range is not { } range
        || ((Bounds.Least is not { } least || value > least || (value == least && !range.MinimumIsExclusive))
            && (Bounds.Most is not { } most || value < most || (value == most && !range.MaximumIsExclusive)));

    public string RangeText => string.Join(" and ", new[]
    {
        Bounds.Least is { } least ? $"{(Range!.MinimumIsExclusive ? "above" : "at least")} {least:G10}" : null,
        Bounds.Most is { } most ? $"{(Range!.MaximumIsExclusive ? "below" : "at most")} {most:G10}" : null,
    }.OfType<string>());

    private static double? End(object end) => Convert.ToDouble(end) is var value && Math.Abs(value) is not (int.MaxValue or >= long.MaxValue) ? value : null;
}
