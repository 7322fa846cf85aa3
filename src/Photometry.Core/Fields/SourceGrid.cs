using Photometry.Core.Geometry;
using Photometry.Core.Imaging;

namespace Photometry.Core.Fields;

/// <summary>A field's stars, indexed by place, so that finding those near one costs the same in a field of any size.</summary>
internal sealed class SourceGrid
{
    private const int CellSide = 8;

    private readonly List<int>[] cells;
    private readonly StampPosition[] places;
    private readonly int across;
    private readonly int down;

    public SourceGrid(StampShape field, IReadOnlyList<FieldSource> sources)
    {
        All = sources;
        (across, down) = ((field.Width / CellSide) + 1, (field.Height / CellSide) + 1);
        cells = Array.ConvertAll(new int[across * down], _ => new List<int>());
        places = new StampPosition[sources.Count];
        for (var i = 0; i < sources.Count; i++)
        {
            places[i] = sources[i].Position;
            cells[(Cell(places[i].Y, down) * across) + Cell(places[i].X, across)].Add(i);
        }
    }

    public IReadOnlyList<FieldSource> All { get; }

    public FieldSource this[int index] => All[index];

    /// <summary>The indices of the stars whose light may fall on a window.</summary>
    public List<int> Lighting(StampWindow window) =>
        Within(window.ToStamp(window.Shape.Centre), window.Shape.Centre.X + FieldPrf.Reach, window.Shape.Centre.Y + FieldPrf.Reach);

    /// <summary>The indices of the stars within a radius of a place, in pixels.</summary>
    public List<int> Near(StampPosition place, double radius) => Within(place, radius, radius).FindAll(i => All[i].Position.DistanceTo(place) < radius);

    private static int Cell(double position, int count) => (int)Math.Clamp(position / CellSide, 0, count - 1);

    private List<int> Within(StampPosition centre, double halfWidth, double halfHeight)
    {
        var found = new List<int>();
        for (var row = Cell(centre.Y - halfHeight, down); row <= Cell(centre.Y + halfHeight, down); row++)
        {
            for (var column = Cell(centre.X - halfWidth, across); column <= Cell(centre.X + halfWidth, across); column++)
            {
                foreach (var i in cells[(row * across) + column])
                {
                    if (Math.Abs(places[i].X - centre.X) <= halfWidth && Math.Abs(places[i].Y - centre.Y) <= halfHeight)
                    {
                        found.Add(i);
                    }
                }
            }
        }

        return found;
    }
}
