using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Host.Joining;

/// <summary>Finds what is near a position on the sky, in a time that does not grow with the number of items.</summary>
/// <param name="radiusArcseconds">What counts as near.</param>
internal sealed class SkyGrid<T>(double radiusArcseconds)
    where T : class
{
    private readonly double radius = double.DegreesToRadians(radiusArcseconds / 3600);
    private readonly Dictionary<Cell, List<(SkyVector Direction, T Item)>> cells = [];

    /// <summary>An item may be put at several places.</summary>
    public void Add(SkyPosition position, T item)
    {
        var direction = SkyVector.Towards(position);
        var cell = CellOf(direction);
        cells.TryAdd(cell, new(1));
        if (!cells[cell].Exists(entry => entry.Direction == direction && ReferenceEquals(entry.Item, item)))
        {
            cells[cell].Add((direction, item));
        }
    }

    /// <summary>The items within the radius, each once, the nearest first.</summary>
    public List<T> Near(SkyPosition position)
    {
        var direction = SkyVector.Towards(position);
        var centre = CellOf(direction);
        List<(SkyVector Direction, T Item)> around = [];
        for (var i = 0; i < 27; i++)
        {
            var cell = new Cell(centre.X + (i % 3) - 1, centre.Y + (i / 3 % 3) - 1, centre.Z + (i / 9) - 1);
            if (cells.TryGetValue(cell, out var entries))
            {
                around.AddRange(entries);
            }
        }

        around.RemoveAll(entry => entry.Direction.DistanceTo(direction) > radius);
        return [.. around.OrderBy(entry => entry.Direction.DistanceTo(direction)).Select(entry => entry.Item).Distinct<T>(ReferenceEqualityComparer.Instance)];
    }

    private Cell CellOf(SkyVector direction) =>
        new((int)Math.Floor(direction.X / radius), (int)Math.Floor(direction.Y / radius), (int)Math.Floor(direction.Z / radius));

    private readonly record struct Cell(int X, int Y, int Z);
}
