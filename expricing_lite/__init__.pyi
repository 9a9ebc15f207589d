# What `import expricing_lite` offers. mypy reads this list, and so does lazy_loader.
from . import algorithm as algorithm
from . import coursework as coursework
from . import estimates as estimates
from . import exercises as exercises
from . import instances as instances
from . import labs as labs
from . import lp as lp
from . import market as market
from . import model as model
from . import plot as plot
from . import policies as policies
from . import rules as rules
from . import simulate as simulate
from . import theory as theory
from .algorithm import Seller as Seller
from .estimates import Estimates as Estimates
from .estimates import exact_estimates as exact_estimates
from .estimates import learn_estimates as learn_estimates
from .instances.hard import lower_bound_values as lower_bound_values
from .instances.logs import read_log as read_log
from .lp import configuration_lp as configuration_lp
from .lp import hindsight as hindsight
from .market import Run as Run
from .model import Instance as Instance
from .model import Requests as Requests
from .policies.byzantine import byzantine_pricing as byzantine_pricing
from .policies.compare import compare as compare
from .policies.exponential import exponential_pricing as exponential_pricing
from .policies.horizon_free import horizon_free_pricing as horizon_free_pricing
from .policies.tuned import TunedSeller as TunedSeller
from .policies.tuned import tuned_pricing as tuned_pricing

__version__: str
