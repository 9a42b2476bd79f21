import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("exchange", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="FormerLogin",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ],
        ),
        migrations.AddField(
            model_name="calendarday",
            name="underlying",
            field=models.CharField(blank=True, default="", help_text="Empty for every product", max_length=64),
        ),
        migrations.AlterField(
            model_name="calendarday",
            name="date",
            field=models.DateField(),
        ),
        migrations.AddConstraint(
            model_name="calendarday",
            constraint=models.UniqueConstraint(fields=("date", "underlying"), name="calendar_day_once"),
        ),
        migrations.AddField(
            model_name="formerlogin",
            name="login",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE, related_name="former", to=settings.AUTH_USER_MODEL
            ),
        ),
    ]
